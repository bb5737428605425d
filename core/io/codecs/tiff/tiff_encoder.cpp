#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/io/bytes.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/samples.h"
#include "core/io/codecs/tiff/declared_layout.h"
#include "core/io/codecs/tiff/tiff.h"
#include "core/io/codecs/tiff/tiff_masks.h"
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
    throw Error("JPEG compression needs 8-bit grey or RGB without alpha", Remedy::store_8_bits);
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
  page.predicts_floats = source == nullptr || source->predicts_floats;
  page.placement = part.placement;
  page.samples = part.channel_count();
  page.is_mask = part.channels[0].name == kMaskChannel;
  page.compression = page.is_mask ? COMPRESSION_ADOBE_DEFLATE : choose_compression(part, source, request);
  page.sample = TiffSampleFormat::of(part.channels[0].storage);
  if (page.is_mask) page.sample.bits = 1;
  if (part.bits > 0) page.sample.bits = part.bits;
  if (source != nullptr && part.keeps_sample_type && part.channels[0].storage == Storage::f32 &&
      source->sample.bits != 24) {
    page.sample = source->sample;
  }
  const bool is_grey = part.channels[0].name == "Y";
  page.photometric = is_grey                                ? PHOTOMETRIC_MINISBLACK
                     : page.compression == COMPRESSION_JPEG ? PHOTOMETRIC_YCBCR
                                                            : PHOTOMETRIC_RGB;
  if (page.is_mask) page.photometric = PHOTOMETRIC_MASK;
  if (part.no_data) {
    const bool is_own = source != nullptr && source->no_data && page.sample == source->sample &&
                        page.sample.sample_for(*source->no_data) == part.no_data;
    page.no_data = is_own ? source->no_data : part.no_data;
  }
  if (page.is_logluv()) page.photometric = is_grey ? PHOTOMETRIC_LOGL : PHOTOMETRIC_LOGLUV;

  // A stack's description says in which order the samples lie.
  page.has_planes = source != nullptr && source->has_planes && !source->declared_layout.empty() &&
                    page.samples > 1 && page.compression != COMPRESSION_JPEG && !page.is_logluv();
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

std::vector<TiffDetails> choose_layouts(const EncodeRequest& request) {
  constexpr int kImageJBlocks = 50839;
  const auto* first = request.parts[0].details<TiffDetails>();
  std::vector<TiffDetails> pages;
  for (const Description& part : request.parts) {
    TiffDetails& page = pages.emplace_back(choose_layout(part, request));
    // ImageJ's own tag holds numbers in the file's byte order, and does not declare them.
    if (first != nullptr && first->other_tags.contains(kImageJBlocks)) page.order = first->order;
    // The first page's description speaks for those that follow it.
    if (pages.size() > 1 && part.details<TiffDetails>() != nullptr && part.details<TiffDetails>()->has_planes)
      page.has_planes |=
          pages[pages.size() - 2].has_planes && page.samples == pages[pages.size() - 2].samples;
  }
  return pages;
}

std::size_t row_bytes_of(const TiffDetails& page, int width) {
  return page.sample.bytes_for(1UL * width * (page.has_planes ? 1 : page.samples));
}

int planes_of(const TiffDetails& page) { return page.has_planes ? page.samples : 1; }

std::uint64_t pixel_bytes_of(const TiffDetails& page) {
  return row_bytes_of(page, page.size.width) * page.size.height * planes_of(page);
}

// Readers of ImageJ's stacks look at the first directory only, and take the other slices from behind its
// pixels.
bool is_one_run(const std::vector<TiffDetails>& pages) {
  return pages.size() > 1 && std::all_of(pages.begin(), pages.end(), [](const TiffDetails& page) {
           return page.compression == COMPRESSION_NONE && !page.is_tiled && page.sample.bits % 8 == 0;
         });
}

// Compression may grow noise by half, and offsets in a plain TIFF end at 4 GB.
bool needs_big_tiff(const std::vector<TiffDetails>& pages) {
  std::size_t bytes = 0;
  for (const TiffDetails& page : pages) bytes += pixel_bytes_of(page);
  return bytes > std::size_t{5} << 29;
}

std::string mode_for(const std::vector<TiffDetails>& pages) {
  return std::string(needs_big_tiff(pages) ? "w8" : "w") + (pages[0].order == std::endian::big ? "b" : "l");
}

class TiffEncoder final : public Encoder {
 public:
  explicit TiffEncoder(EncodeRequest request)
      : request_(std::move(request)),
        pages_(choose_layouts(request_)),
        tiff_(request_.path, mode_for(pages_).c_str()) {
    for (const Description& part : request_.parts) {
      const std::optional<double> no_data = pages_[tags_.size()].no_data;
      TiffDirectory& tags = tags_.emplace_back(tiff_tags_for(part, request_.strip));
      tags.fields.erase(TIFFTAG_GDAL_NODATA);
      if (no_data)
        tags.fields[TIFFTAG_GDAL_NODATA] = {
            TIFF_ASCII, (std::isnan(*no_data) ? "nan" : fmt::format("{}", *no_data)) + '\0'};
    }
    if (!request_.strip) declare_layouts();
    if (!is_one_run(pages_)) return;
    // libtiff would put each directory behind its page. It writes at the end of the file, so the pixels get
    // their room first.
    run_.emplace(request_.path, File::Mode::update);
    run_->seek(kRunStart +
               std::transform_reduce(pages_.begin(), pages_.end(), 0UL, std::plus(), pixel_bytes_of));
    run_->write(Bytes(1, '\0'));
    run_->seek(kRunStart);
  }

  int start(int part) override {
    part_ = &request_.parts[part];
    page_ = pages_[part];
    set_layout();
    set_compression();
    set_description();
    if (run_) place_in_run(tags_[part]);
    return page_.block.height;
  }

  void write(Range rows, std::byte* pixels) override {
    if (page_.photometric == PHOTOMETRIC_LOGLUV)
      rgb_to_xyz(pixels, static_cast<std::size_t>(rows.size()) * part_->data.width);
    for (int y = rows.first; y < rows.last; y += page_.block.height) {
      for (int x = 0; x < page_.size.width; x += page_.block.width) {
        for (int plane = 0; plane < planes_of(page_); ++plane) {
          write_block(x, {y, std::min(y + page_.block.height, rows.last)}, plane,
                      pixels + (y - rows.first) * part_->row_bytes() + x * part_->pixel_bytes());
        }
      }
    }
    if (rows.last == page_.size.height) tiff_.check(TIFFWriteDirectory(tiff_.handle()) == 1);
  }

  void finish() override {
    if (run_) run_->close();
    tiff_.close();
    append_tiff_tags(request_.path, std::move(tags_));
  }

 private:
  static constexpr std::uint64_t kRunStart = 16;  // behind the header

  void declare_layouts() {
    std::vector<PageChange> changes;
    for (const Description& part : request_.parts) {
      if (const auto* source = part.details<TiffDetails>())
        changes.push_back({*source, pages_[changes.size()]});
    }
    for (std::size_t index = 0; index < changes.size(); ++index) {
      const TiffDetails& source = changes[index].before;
      // The slices under one directory share its description, which belongs to the first.
      if (source.declared_layout.empty() || (index > 0 && &source == &changes[index - 1].before)) continue;
      const std::string text = source.pages_in_file == pages_.size() ? revised_layout(changes, index) : "";
      if (!text.empty()) tags_[index].fields[TIFFTAG_IMAGEDESCRIPTION] = {TIFF_ASCII, text + '\0'};
      if (text.empty() && pages_.size() + (source.declared_layout.starts_with('<') ? 1 : 0) > 1)
        warnings.emplace_back(
            "the description of the stack would not be true of the output, and is left out");
    }
  }

  std::uint64_t strip_offset(int row, int plane) const {
    return page_start_ + (1UL * plane * page_.size.height + row) * row_bytes_of(page_, page_.size.width);
  }

  void place_in_run(TiffDirectory& tags) {
    tiff_.check(TIFFWriteCheck(tiff_.handle(), 0, "") == 1);
    page_start_ = std::exchange(run_end_, run_end_ + pixel_bytes_of(page_));
    const std::size_t size = TIFFIsBigTIFF(tiff_.handle()) != 0 ? 8 : 4;
    TiffField& offsets = tags.fields[TIFFTAG_STRIPOFFSETS] = {size == 8 ? TIFF_LONG8 : TIFF_LONG};
    TiffField& counts = tags.fields[TIFFTAG_STRIPBYTECOUNTS] = offsets;
    for (int plane = 0; plane < planes_of(page_); ++plane) {
      for (int y = 0; y < page_.size.height; y += page_.block.height) {
        const std::uint64_t next = strip_offset(std::min(y + page_.block.height, page_.size.height), plane);
        offsets.values += number_bytes(strip_offset(y, plane), size, std::endian::little);
        counts.values += number_bytes(next - strip_offset(y, plane), size, std::endian::little);
      }
    }
  }

  void set_layout() {
    constexpr int kFormats[] = {SAMPLEFORMAT_UINT, SAMPLEFORMAT_INT, SAMPLEFORMAT_IEEEFP};
    if (page_.is_mask) tiff_.set(TIFFTAG_SUBFILETYPE, FILETYPE_MASK);
    tiff_.set(TIFFTAG_IMAGEWIDTH, page_.size.width);
    tiff_.set(TIFFTAG_IMAGELENGTH, page_.size.height);
    tiff_.set(TIFFTAG_SAMPLESPERPIXEL, page_.samples);
    tiff_.set(TIFFTAG_BITSPERSAMPLE, page_.sample.bits);
    tiff_.set(TIFFTAG_SAMPLEFORMAT, kFormats[static_cast<int>(page_.sample.kind)]);
    tiff_.set(TIFFTAG_PLANARCONFIG, page_.has_planes ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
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
      if (page_.samples == 3 && part_->chroma != Chroma::unspecified)
        tiff_.set(TIFFTAG_YCBCRSUBSAMPLING, part_->chroma == Chroma::full ? 1 : 2,
                  part_->chroma == Chroma::half_both ? 2 : 1);
      tiff_.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    } else if (page_.is_logluv()) {
      tiff_.set(TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
      // libtiff's dither draws from rand(), and would make runs differ.
      tiff_.set(TIFFTAG_SGILOGENCODE, SGILOGENCODE_NODITHER);
    } else if (compression != COMPRESSION_NONE && compression != COMPRESSION_PACKBITS &&
               page_.sample.bits % 8 == 0) {
      const bool is_real = page_.sample.kind == TiffSampleFormat::Kind::real;
      if (!is_real || page_.predicts_floats)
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

  // A float keeps too few digits of a double or a 32-bit integer.
  void restore_no_data() {
    const auto ours = static_cast<float>(part_->no_data.value());
    Bytes rounded(page_.sample.bytes_for(1), '\0');
    page_.sample.pack(reinterpret_cast<const std::byte*>(&ours), 1,
                      reinterpret_cast<std::byte*>(rounded.data()));
    const Bytes exact = page_.sample.code_for(page_.no_data.value());
    for (std::size_t at = 0; page_.sample != TiffSampleFormat::of(Storage::f32) && at < packed_.size();
         at += exact.size()) {
      if (std::memcmp(&packed_[at], rounded.data(), exact.size()) == 0)
        std::memcpy(&packed_[at], exact.data(), exact.size());
    }
  }

  void write_block(int x, Range rows, int plane, const std::byte* pixels) {
    const std::size_t stride = row_bytes_of(page_, page_.block.width);
    const int columns = std::min(page_.block.width, page_.size.width - x);
    if (columns < page_.block.width || rows.size() < page_.block.height) packed_.clear();
    packed_.resize(stride * (page_.is_tiled ? page_.block.height : rows.size()));
    const std::size_t sample = storage_bytes(part_->channels[0].storage);
    std::vector<std::byte> one_plane(page_.has_planes ? sample * columns : 0);
    for (int y = 0; y < rows.size(); ++y, pixels += part_->row_bytes()) {
      if (page_.has_planes)
        copy_samples(pixels + plane * sample, part_->pixel_bytes(), one_plane.data(), sample, sample,
                     columns);
      page_.sample.pack(page_.has_planes ? one_plane.data() : pixels,
                        1UL * columns * page_.samples / planes_of(page_), &packed_[y * stride]);
    }

    if (page_.no_data && page_.sample.storage() == Storage::f32 && page_.sample.bits >= 32) restore_no_data();
    if (run_) {
      if (page_.order != std::endian::native) page_.sample.swap_bytes(packed_);
      run_->seek(strip_offset(rows.first, plane));
      return run_->write(packed_.data(), packed_.size());
    }
    TIFF* const handle = tiff_.handle();
    const auto size = static_cast<tmsize_t>(packed_.size());
    tiff_.check((page_.is_tiled
                     ? TIFFWriteEncodedTile(handle, TIFFComputeTile(handle, x, rows.first, 0, plane),
                                            packed_.data(), size)
                     : TIFFWriteEncodedStrip(handle, TIFFComputeStrip(handle, rows.first, plane),
                                             packed_.data(), size)) >= 0);
  }

  EncodeRequest request_;
  std::vector<TiffDetails> pages_;
  std::vector<TiffDirectory> tags_;
  Tiff tiff_;
  std::optional<File> run_;  // if the pages' pixels lie one behind the other
  std::uint64_t page_start_ = 0;
  std::uint64_t run_end_ = kRunStart;
  const Description* part_ = nullptr;
  TiffDetails page_;
  std::vector<std::byte> packed_;
};

}  // namespace

std::unique_ptr<Encoder> create_tiff(EncodeRequest request) {
  return splitting_masks(std::move(request),
                         [](EncodeRequest pages) { return std::make_unique<TiffEncoder>(std::move(pages)); });
}

}  // namespace pyrblur::io
