#include <fmt/format.h>

#include <algorithm>

#include "core/error.h"
#include "core/io/codecs/tiff/declared_layout.h"
#include "core/io/codecs/tiff/tiff.h"
#include "core/io/metadata/notes.h"

namespace pyrblur::io {
namespace {

int side(const Tiff& tiff, std::uint32_t tag) {
  return static_cast<int>(std::min<std::uint32_t>(tiff.get<std::uint32_t>(tag, 1), INT32_MAX));
}

void read_layout(const Tiff& tiff, TiffDetails& page) {
  using Kind = TiffSampleFormat::Kind;
  page.samples = tiff.get<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
  page.compression = tiff.get<std::uint16_t>(TIFFTAG_COMPRESSION);
  page.photometric = tiff.get<std::uint16_t>(TIFFTAG_PHOTOMETRIC,
                                             page.samples >= 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  page.has_planes =
      page.samples > 1 && tiff.get<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  page.size = {0, 0, side(tiff, TIFFTAG_IMAGEWIDTH), side(tiff, TIFFTAG_IMAGELENGTH)};
  page.is_tiled = TIFFIsTiled(tiff.handle()) != 0;
  page.block = page.is_tiled
                   ? Shape{side(tiff, TIFFTAG_TILEWIDTH), side(tiff, TIFFTAG_TILELENGTH), 1}
                   : Shape{page.size.width, std::min(side(tiff, TIFFTAG_ROWSPERSTRIP), page.size.height), 1};
  if (side(tiff, TIFFTAG_TILEDEPTH) > 1) throw Error("TIFF tiles that span several slices are not supported");
  const int format = tiff.get<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
  page.sample = {format == SAMPLEFORMAT_IEEEFP ? Kind::real
                 : format == SAMPLEFORMAT_INT  ? Kind::signed_integer
                                               : Kind::unsigned_integer,
                 tiff.get<std::uint16_t>(TIFFTAG_BITSPERSAMPLE)};
  if (page.is_logluv()) page.sample = TiffSampleFormat::of(Storage::f32);
  if (!page.sample.is_supported() || format > SAMPLEFORMAT_VOID) {
    throw Error(
        fmt::format("TIFF samples of format {} and {} bits are not supported", format, page.sample.bits));
  }
}

// The samples that carry colour.
int colour_samples(const TiffDetails& page) {
  const bool is_integer = is_normalised(page.sample.storage());
  switch (page.photometric) {
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_MASK:
    case PHOTOMETRIC_LOGL:
      return 1;
    case PHOTOMETRIC_MINISWHITE:
      if (page.sample.storage() != Storage::f16) return 1;
      break;
    case PHOTOMETRIC_PALETTE:
      if (is_integer) return 1;
      break;
    case PHOTOMETRIC_RGB:
    case PHOTOMETRIC_LOGLUV:
      return page.samples >= 3 ? 3 : 1;
    case PHOTOMETRIC_YCBCR:
      if (page.samples == 1 || (page.samples == 3 && page.sample.storage() == Storage::u8))
        return page.samples;
      break;
    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
      if (is_integer) return page.samples >= 3 ? 3 : 1;
      break;
    case PHOTOMETRIC_SEPARATED:
      if (is_integer && page.samples >= 4) return 4;
      break;
    default:
      break;
  }
  throw Error(fmt::format("TIFF colour model {} with {} samples of {} bits is not supported",
                          page.photometric, page.samples, page.sample.bits));
}

void name_channels(const Tiff& tiff, const TiffDetails& page, Description& part) {
  const Storage storage = page.sample.storage();
  const int colours = colour_samples(page);
  part.channels = plain_channels(colours == 1 && page.photometric != PHOTOMETRIC_PALETTE ? 1 : 3, storage);
  part.is_cmyk = colours == 4;
  if (part.is_cmyk) part.channels.push_back({"K", storage});

  std::uint16_t count = 0;
  const std::uint16_t* extras = nullptr;
  TIFFGetField(tiff.handle(), TIFFTAG_EXTRASAMPLES, &count, &extras);
  bool has_alpha = false;
  for (int sample = colours; sample < page.samples; ++sample) {
    const int extra = sample - (page.samples - count);
    const int meaning = extra >= 0 ? extras[extra] : EXTRASAMPLE_UNSPECIFIED;
    // OpenCV and others write RGBA without saying so.
    const bool is_implied =
        !page.declares_extra_samples && page.samples == colours + 1 && page.photometric == PHOTOMETRIC_RGB;
    const bool is_alpha = !has_alpha && (meaning != EXTRASAMPLE_UNSPECIFIED || is_implied);
    if (is_alpha && meaning == EXTRASAMPLE_ASSOCALPHA) part.alpha_mode = AlphaMode::premultiplied_encoded;
    part.channels.push_back({is_alpha ? "A" : fmt::format("channel{}", part.channels.size()), storage});
    has_alpha = has_alpha || is_alpha;
  }
}

std::optional<std::array<double, 2>> resolution_of(const Tiff& tiff) {
  const int unit = tiff.get<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT);
  const double per_inch = unit == RESUNIT_INCH ? 1 : unit == RESUNIT_CENTIMETER ? 2.54 : 0;
  return plausible_resolution(tiff.get<float>(TIFFTAG_XRESOLUTION) * per_inch,
                              tiff.get<float>(TIFFTAG_YRESOLUTION) * per_inch);
}

}  // namespace

void describe_measurements(const TiffDetails& first, TiffDetails& details, Description& part) {
  const TiffSampleFormat& sample = details.sample;
  if (sample.kind != TiffSampleFormat::Kind::real) part.integer_step = 1 / sample.full_scale();
  if (details.is_mask || details.photometric == PHOTOMETRIC_PALETTE ||
      details.photometric == PHOTOMETRIC_MINISWHITE)
    return;
  // GDAL writes it as text.
  if (const auto declared = details.other_tags.find(TIFFTAG_GDAL_NODATA);
      declared != details.other_tags.end()) {
    const char* const text = declared->second.values.c_str();
    char* end = nullptr;
    const double value = std::strtod(text, &end);
    if (end != text) details.no_data = value;
    if (end != text) part.no_data = sample.sample_for(value);
  }
  constexpr int kPlacingTags[] = {33550, 33922, 34264,
                                  34735};  // GeoTIFF's scale, tie points, matrix and keys
  const bool is_placed =
      part.no_data || std::any_of(std::begin(kPlacingTags), std::end(kPlacingTags),
                                  [&](int tag) { return details.other_tags.contains(tag); });
  const bool is_measured = declares_measurements(first.declared_layout) ||
                           (is_placed && details.photometric == PHOTOMETRIC_MINISBLACK);
  if (!is_measured || !part.colour.icc.empty() || part.is_cmyk) return;
  part.colour.transfer = Transfer::linear;
  const Physical calibration = calibration_of(first.declared_layout);
  part.physical = {calibration.scale * sample.full_scale(), calibration.offset};
}

void describe_tiff_page(const Tiff& tiff, TiffDetails& details, Description& part) {
  if (tiff.get<const std::uint8_t*>(TIFFTAG_DNGVERSION) != nullptr) {
    throw Error("this is a camera raw file", Remedy::read_as_raw);
  }
  read_layout(tiff, details);
  part.data = part.display = details.size;
  name_channels(tiff, details, part);
  const TiffSampleFormat& sample = details.sample;
  const bool is_direct = details.photometric <= PHOTOMETRIC_RGB;
  if (sample.storage() == Storage::u16 && sample.bits < 16 && is_direct) part.bits = sample.bits;
  part.wide_integers = sample.kind == TiffSampleFormat::Kind::unsigned_integer && sample.bits > 16;
  part.is_lossy = details.compression == COMPRESSION_JPEG || details.compression == COMPRESSION_OJPEG;
  details.is_mask =
      (tiff.get<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_MASK) != 0 && details.samples == 1;
  if (part.is_lossy && details.samples == 3) {
    std::uint16_t across = 1;
    std::uint16_t down = 1;
    if (details.photometric == PHOTOMETRIC_YCBCR)
      TIFFGetFieldDefaulted(tiff.handle(), TIFFTAG_YCBCRSUBSAMPLING, &across, &down);
    part.chroma = across == 1 ? Chroma::full : down == 1 ? Chroma::half_across : Chroma::half_both;
  }
  part.orientation = tiff.get<std::uint16_t>(TIFFTAG_ORIENTATION, 1);
  part.metadata.dots_per_inch = resolution_of(tiff);
  part.notes = notes_from_text(tiff.get<const char*>(TIFFTAG_PAGENAME, ""));

  std::uint32_t size = 0;
  const char* profile = nullptr;
  const bool is_lab = details.photometric == PHOTOMETRIC_CIELAB || details.photometric == PHOTOMETRIC_ICCLAB;
  if (!is_lab && TIFFGetField(tiff.handle(), TIFFTAG_ICCPROFILE, &size, &profile) == 1)
    part.colour.icc.assign(profile, size);
}

}  // namespace pyrblur::io
