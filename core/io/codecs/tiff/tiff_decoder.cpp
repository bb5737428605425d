#include <algorithm>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/tiff/tiff_colour.h"

namespace pyrblur::io {
namespace {

enum class Route {
  blocks,     // whole strips or tiles
  scanlines,  // for strips too large to hold
  whole,      // through libtiff's RGBA interface, which alone undoes subsampled YCbCr
};

Route route_of(const TiffDetails& page) {
  constexpr std::size_t kLargestStrip = std::size_t{8} << 20;
  const bool is_decoded_to_rgb = page.compression == COMPRESSION_JPEG && !page.has_planes;
  if (page.photometric == PHOTOMETRIC_YCBCR && page.samples == 3 && !is_decoded_to_rgb) return Route::whole;
  const bool is_large = page.sample.bytes_for(page.block.pixels()) > kLargestStrip / page.samples;
  return is_large && !page.is_tiled && !page.has_planes && page.compression != COMPRESSION_JBIG
             ? Route::scanlines
             : Route::blocks;
}

std::size_t block_row_bytes(const TiffDetails& page) {
  return page.sample.bytes_for(static_cast<std::size_t>(page.block.width) *
                               (page.has_planes ? 1 : page.samples));
}

class TiffDecoder final : public Decoder {
 public:
  // Without mapping the file, whose pages would count as our memory.
  explicit TiffDecoder(const std::string& path) : tiff_(path, "rm") {
    File file(path, File::Mode::read);
    const bool is_texture = tiff_.get<const char*>(TIFFTAG_PIXAR_TEXTUREFORMAT) != nullptr;
    for (;; tiff_.forget_complaints()) {
      const auto kind = tiff_.get<std::uint32_t>(TIFFTAG_SUBFILETYPE);
      const bool is_smaller = !parts.empty() && tiff_.get<std::uint32_t>(TIFFTAG_IMAGEWIDTH) <=
                                                    static_cast<std::uint32_t>(parts.back().data.width);
      if (is_smaller && (is_texture || (kind & FILETYPE_REDUCEDIMAGE) != 0)) {
        parts.back().has_mip_levels = true;
      } else {
        add_page(file);
      }
      if (TIFFLastDirectory(tiff_.handle()) != 0) break;
      if (TIFFReadDirectory(tiff_.handle()) != 1) tiff_.check(false);
    }
  }

  void start(int part) override {
    part_ = &parts[part];
    page_ = part_->details<TiffDetails>();
    slice_ = places_[part].slice;
    if (TIFFSetSubDirectory(tiff_.handle(), places_[part].directory) != 1) tiff_.check(false);
    tiff_.forget_complaints();
    finish_row_ = tiff_row_finisher(tiff_, *part_);
    if (route_of(*page_) == Route::whole) return;
    if (page_->is_logluv()) tiff_.set(TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    if (page_->compression == COMPRESSION_JPEG) tiff_.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    const std::uint64_t row_bytes =
        page_->is_tiled ? TIFFTileRowSize64(tiff_.handle()) : TIFFScanlineSize64(tiff_.handle());
    tiff_.check(row_bytes == block_row_bytes(*page_));
    const int rows = route_of(*page_) == Route::scanlines ? 1 : page_->block.height;
    packed_ = std::make_unique_for_overwrite<std::byte[]>(row_bytes * rows);
  }

  void read(Range rows, std::byte* pixels) override {
    if (route_of(*page_) == Route::whole) return read_whole(pixels);
    const std::size_t stride = part_->row_bytes();
    for (int y = rows.first; y < rows.last; y += part_->block_rows) {
      const Range block_rows{y, y + std::min(part_->block_rows, rows.last - y)};
      for (int plane = 0; plane < (page_->has_planes ? page_->samples : 1); ++plane) {
        for (int x = 0; x < page_->size.width; x += std::min(page_->block.width, page_->size.width)) {
          read_block(x, block_rows, plane, pixels + (y - rows.first) * stride);
        }
      }
    }
    for (int y = 0; y < rows.size() && finish_row_; ++y) finish_row_(pixels + y * stride);
  }

 private:
  // The slices of a volume are parts, as the pages of a stack are.
  void add_page(File& file) {
    constexpr std::size_t kMostParts = 1 << 17;
    const auto details = std::make_shared<TiffDetails>();
    const std::uint64_t directory = TIFFCurrentDirOffset(tiff_.handle());
    Description part;
    read_tiff_tags(file, directory, part.metadata, *details);
    describe_tiff_page(tiff_, *details, part);
    part.native = details;

    const Route route = route_of(*details);
    part.block_rows = route == Route::blocks  ? details->block.height
                      : route == Route::whole ? part.data.height
                                              : 1;
    const double block_bytes = static_cast<double>(block_row_bytes(*details)) * part.block_rows;
    const std::uint32_t slices = details->is_tiled ? tiff_.get<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) : 1;
    tiff_.forget_complaints();
    tiff_.check(block_bytes > 0 && block_bytes < 0x1p46 && parts.size() + slices <= kMostParts);
    // libtiff holds a strip's compressed bytes whole.
    part.decoder_bytes = 2 * static_cast<std::size_t>(block_bytes) +
                         std::min(TIFFGetStrileByteCount(tiff_.handle(), 0), file.size());
    for (std::uint32_t slice = 0; slice < slices; ++slice) {
      parts.push_back(part);
      places_.push_back({directory, slice});
    }
  }

  void read_block(int x, Range rows, int plane, std::byte* pixels) {
    TIFF* const handle = tiff_.handle();
    const std::size_t packed_stride = block_row_bytes(*page_);

    if (page_->is_tiled) {
      const auto size = static_cast<tmsize_t>(packed_stride * page_->block.height);
      tiff_.check(TIFFReadEncodedTile(handle, TIFFComputeTile(handle, x, rows.first, slice_, plane),
                                      packed_.get(), size) == size);
    } else if (route_of(*page_) == Route::blocks) {
      const auto size = static_cast<tmsize_t>(packed_stride * rows.size());
      tiff_.check(TIFFReadEncodedStrip(handle, TIFFComputeStrip(handle, rows.first, plane), packed_.get(),
                                       size) == size);
    } else {
      tiff_.check(TIFFReadScanline(handle, packed_.get(), rows.first, 0) == 1);
    }

    const std::size_t size = storage_bytes(page_->sample.storage());
    const std::size_t columns = std::min(page_->block.width, page_->size.width - x);
    const std::size_t step = page_->has_planes ? page_->samples : 1;

    std::byte* to = pixels + (static_cast<std::size_t>(x) * page_->samples + plane) * size;
    for (int y = 0; y < rows.size(); ++y) {
      page_->sample.unpack(&packed_[y * packed_stride], columns * page_->samples / step,
                           to + y * part_->row_bytes(), step * size);
    }
  }

  void read_whole(std::byte* pixels) {
    const std::size_t count = static_cast<std::size_t>(page_->size.width) * page_->size.height;
    const auto rgba = std::make_unique_for_overwrite<std::uint32_t[]>(count);
    // Asking for the file's own orientation leaves the rows as they are stored.
    tiff_.check(TIFFReadRGBAImageOriented(tiff_.handle(), page_->size.width, page_->size.height, rgba.get(),
                                          part_->orientation, 1) == 1);
    for (std::size_t i = 0; i < count; ++i) {
      for (const int shift : {0, 8, 16}) *pixels++ = static_cast<std::byte>(rgba[i] >> shift);
    }
  }

  struct Place {
    std::uint64_t directory;
    std::uint32_t slice;
  };
  Tiff tiff_;
  std::vector<Place> places_;
  const Description* part_ = nullptr;
  const TiffDetails* page_ = nullptr;
  std::uint32_t slice_ = 0;
  TiffRowFinisher finish_row_;
  std::unique_ptr<std::byte[]> packed_;
};

}  // namespace

std::unique_ptr<Decoder> open_tiff(const std::string& path) { return std::make_unique<TiffDecoder>(path); }

}  // namespace pyrblur::io
