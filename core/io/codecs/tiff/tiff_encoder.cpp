#include <algorithm>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/tiff/tiff.h"
#include "core/io/metadata/notes.h"

namespace pyrblur::io {
namespace {

constexpr int kDefaultZipLevel = 4;
constexpr int kDefaultJpegQuality = 95;
constexpr int kTileUnit = 16;

constexpr std::pair<std::string_view, int> kCompressions[] = {
    {"none", COMPRESSION_NONE}, {"lzw", COMPRESSION_LZW},   {"zip", COMPRESSION_ADOBE_DEFLATE},
    {"zstd", COMPRESSION_ZSTD}, {"lzma", COMPRESSION_LZMA}, {"packbits", COMPRESSION_PACKBITS},
    {"jpeg", COMPRESSION_JPEG}};

int choose_compression(const Description& part, const TiffDetails* source, const EncodeRequest& request) {
  const bool fits_jpeg =
      part.channels == plain_channels(1, Storage::u8) || part.channels == plain_channels(3, Storage::u8);
  if (request.compression == "jpeg" && !fits_jpeg) {
    throw Error("--compression jpeg needs 8-bit grey or RGB without alpha; add --depth 8, or choose zip");
  }
  if (request.compression.empty() && source != nullptr && source->is_logluv() && part.keeps_sample_type)
    return source->compression;
  for (const auto& [name, code] : kCompressions) {
    const bool is_inherited = request.compression.empty() && source != nullptr && source->compression == code;
    if (name == request.compression || (is_inherited && (name != "jpeg" || fits_jpeg))) return code;
  }
  return COMPRESSION_ADOBE_DEFLATE;
}

TiffDetails choose_layout(const Description& part, const EncodeRequest& request) {
  constexpr std::size_t kStripBytes = std::size_t{256} << 10;
  const auto* source = part.details<TiffDetails>();
  TiffDetails page{};
  page.size = part.data;
  page.samples = part.channel_count();
  page.compression = choose_compression(part, source, request);
  page.sample = TiffSampleFormat::of(part.channels[0].storage);
  if (part.bits > 0) page.sample.bits = part.bits;
  if (source != nullptr && part.keeps_sample_type && part.channels[0].storage == Storage::f32 &&
      source->sample.bits != 24) {
    page.sample = source->sample;
  }
  const bool is_grey = part.channels[0].name == "Y";
  page.photometric = is_grey                                ? PHOTOMETRIC_MINISBLACK
                     : page.compression == COMPRESSION_JPEG ? PHOTOMETRIC_YCBCR
                                                            : PHOTOMETRIC_RGB;
  if (page.is_logluv()) page.photometric = is_grey ? PHOTOMETRIC_LOGL : PHOTOMETRIC_LOGLUV;

  page.is_tiled = source != nullptr && source->is_tiled && source->block.width % kTileUnit == 0 &&
                  source->block.height % kTileUnit == 0;
  // JPEG needs whole blocks in a strip.
  const int strip_rows =
      static_cast<int>(std::clamp<std::size_t>(kStripBytes / part.row_bytes() / kTileUnit, 1, 16)) *
      kTileUnit;
  page.block = page.is_tiled ? Shape{source->block.width, source->block.height, 1}
                             : Shape{part.data.width, strip_rows, 1};
  return page;
}

// Compression may grow noise by half, and offsets in a plain TIFF end at 4 GB.
const char* mode_for(const std::vector<Description>& pages) {
  std::size_t bytes = 0;
  for (const Description& page : pages) {
    const auto* source = page.details<TiffDetails>();
    bytes += page.image_bytes() * (source != nullptr && source->sample.bits == 64 ? 2 : 1);
  }
  return bytes > std::size_t{5} << 29 ? "w8" : "w";
}

class TiffEncoder final : public Encoder {
 public:
  explicit TiffEncoder(EncodeRequest request)
      : request_(std::move(request)), tiff_(request_.path, mode_for(request_.parts)) {}

  int start(int part) override {
    part_ = &request_.parts[part];
    page_ = choose_layout(*part_, request_);
    set_layout();
    set_compression();
    set_description();
    return page_.block.height;
  }

  void write(Range rows, std::byte* pixels) override {
    if (page_.photometric == PHOTOMETRIC_LOGLUV)
      rgb_to_xyz(pixels, static_cast<std::size_t>(rows.size()) * part_->data.width);
    for (int y = rows.first; y < rows.last; y += page_.block.height) {
      for (int x = 0; x < page_.size.width; x += page_.block.width) {
        write_block(x, {y, std::min(y + page_.block.height, rows.last)},
                    pixels + (y - rows.first) * part_->row_bytes() + x * part_->pixel_bytes());
      }
    }
    if (rows.last == page_.size.height) tiff_.check(TIFFWriteDirectory(tiff_.handle()) == 1);
  }

  void finish() override {
    tiff_.close();
    append_tiff_tags(request_.path, request_.parts, request_.strip);
  }

 private:
  void set_layout() {
    constexpr int kFormats[] = {SAMPLEFORMAT_UINT, SAMPLEFORMAT_INT, SAMPLEFORMAT_IEEEFP};
    tiff_.set(TIFFTAG_IMAGEWIDTH, page_.size.width);
    tiff_.set(TIFFTAG_IMAGELENGTH, page_.size.height);
    tiff_.set(TIFFTAG_SAMPLESPERPIXEL, page_.samples);
    tiff_.set(TIFFTAG_BITSPERSAMPLE, page_.sample.bits);
    tiff_.set(TIFFTAG_SAMPLEFORMAT, kFormats[static_cast<int>(page_.sample.kind)]);
    tiff_.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    tiff_.set(TIFFTAG_PHOTOMETRIC, page_.photometric);
    if (page_.is_tiled) tiff_.set(TIFFTAG_TILEWIDTH, page_.block.width);
    tiff_.set(page_.is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, page_.block.height);

    const int alpha =
        part_->alpha_mode == AlphaMode::straight ? EXTRASAMPLE_UNASSALPHA : EXTRASAMPLE_ASSOCALPHA;
    std::vector<std::uint16_t> extras;
    for (int c = part_->channels[0].name == "Y" ? 1 : 3; c < page_.samples; ++c) {
      extras.push_back(part_->channels[c].name == "A" ? alpha : EXTRASAMPLE_UNSPECIFIED);
    }
    if (!extras.empty()) tiff_.set(TIFFTAG_EXTRASAMPLES, static_cast<int>(extras.size()), extras.data());
  }

  void set_compression() {
    const int compression = page_.compression;
    tiff_.set(TIFFTAG_COMPRESSION, compression);
    if (compression == COMPRESSION_ADOBE_DEFLATE)
      tiff_.set(TIFFTAG_ZIPQUALITY, request_.level.value_or(kDefaultZipLevel));
    if (compression == COMPRESSION_JPEG) {
      tiff_.set(TIFFTAG_JPEGQUALITY, request_.quality.value_or(kDefaultJpegQuality));
      tiff_.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    } else if (page_.is_logluv()) {
      tiff_.set(TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
      // libtiff's dither draws from rand(), and would make runs differ.
      tiff_.set(TIFFTAG_SGILOGENCODE, SGILOGENCODE_NODITHER);
    } else if (compression != COMPRESSION_NONE && compression != COMPRESSION_PACKBITS &&
               page_.sample.bits % 8 == 0) {
      const bool is_real = page_.sample.kind == TiffSampleFormat::Kind::real;
      tiff_.set(TIFFTAG_PREDICTOR, is_real ? PREDICTOR_FLOATINGPOINT : PREDICTOR_HORIZONTAL);
    }
  }

  void set_description() {
    if (part_->orientation != 1) tiff_.set(TIFFTAG_ORIENTATION, part_->orientation);
    if (!part_->notes.empty()) tiff_.set(TIFFTAG_PAGENAME, notes_to_text(part_->notes).c_str());
    if (const Bytes& icc = part_->colour.icc; !icc.empty()) {
      tiff_.set(TIFFTAG_ICCPROFILE, static_cast<std::uint32_t>(icc.size()), icc.data());
    }
    if (const auto& dots = part_->metadata.dots_per_inch) {
      tiff_.set(TIFFTAG_XRESOLUTION, (*dots)[0]);
      tiff_.set(TIFFTAG_YRESOLUTION, (*dots)[1]);
      tiff_.set(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    }
  }

  void write_block(int x, Range rows, const std::byte* pixels) {
    const std::size_t samples = page_.samples;
    const std::size_t stride = page_.sample.bytes_for(samples * page_.block.width);
    const int columns = std::min(page_.block.width, page_.size.width - x);
    if (columns < page_.block.width || rows.size() < page_.block.height) packed_.clear();
    packed_.resize(stride * (page_.is_tiled ? page_.block.height : rows.size()));
    for (int y = 0; y < rows.size(); ++y) {
      page_.sample.pack(pixels + y * part_->row_bytes(), samples * columns, &packed_[y * stride]);
    }
    TIFF* const handle = tiff_.handle();
    const auto size = static_cast<tmsize_t>(packed_.size());
    const tmsize_t written =
        page_.is_tiled
            ? TIFFWriteEncodedTile(handle, TIFFComputeTile(handle, x, rows.first, 0, 0), packed_.data(), size)
            : TIFFWriteEncodedStrip(handle, rows.first / page_.block.height, packed_.data(), size);
    tiff_.check(written >= 0);
  }

  EncodeRequest request_;
  Tiff tiff_;
  const Description* part_ = nullptr;
  TiffDetails page_;
  std::vector<std::byte> packed_;
};

}  // namespace

std::unique_ptr<Encoder> create_tiff(EncodeRequest request) {
  return std::make_unique<TiffEncoder>(std::move(request));
}

}  // namespace pyrblur::io
