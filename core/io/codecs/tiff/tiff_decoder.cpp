#include <fmt/format.h>

#include <algorithm>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/tiff/declared_layout.h"
#include "core/io/codecs/tiff/tiff_colour.h"
#include "core/io/codecs/tiff/tiff_masks.h"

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

void fill_with_no_data(const TiffDetails& page, std::span<std::byte> packed) {
  std::fill(packed.begin(), packed.end(), std::byte{});
  if (!page.no_data || page.sample.bits % 8 != 0) return;
  const Bytes sample = page.sample.code_for(*page.no_data);
  for (std::size_t at = 0; at < packed.size(); ++at)
    packed[at] = static_cast<std::byte>(sample[at % sample.size()]);
}

class TiffDecoder final : public Decoder {
 public:
  // Without mapping the file, whose pages would count as our memory.
  explicit TiffDecoder(const std::string& path) : tiff_(path, "rm"), file_(path, File::Mode::read) {
    TiffParser parser = tiff_parser(file_);
    const bool is_texture = tiff_.get<const char*>(TIFFTAG_PIXAR_TEXTUREFORMAT) != nullptr;
    std::size_t smaller_copies = 0;
    for (;; tiff_.forget_complaints()) {
      const auto kind = tiff_.get<std::uint32_t>(TIFFTAG_SUBFILETYPE);
      const bool is_smaller = !parts.empty() && tiff_.get<std::uint32_t>(TIFFTAG_IMAGEWIDTH) <=
                                                    static_cast<std::uint32_t>(parts.back().data.width);
      if (is_smaller && (is_texture || (kind & FILETYPE_REDUCEDIMAGE) != 0)) {
        parts.back().has_mip_levels = true;
        ++smaller_copies;
      } else {
        add_page(parser);
      }
      if (TIFFLastDirectory(tiff_.handle()) != 0) break;
      if (TIFFReadDirectory(tiff_.handle()) != 1) tiff_.check(false);
    }
    for (const Place& place : places_) place.details->pages_in_file = parts.size() + smaller_copies;
    const std::vector<int> stacks = stacks_of(*places_.at(0).details, parts.size());
    for (std::size_t part = 0; part < parts.size(); ++part) parts[part].stack = stacks[part];
    end = std::max(end, parser.furthest());
  }

  void start(int part) override {
    part_ = &parts[part];
    page_ = part_->details<TiffDetails>();
    slice_ = places_[part].slice;
    run_offset_ = places_[part].run_offset;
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
  void add_page(TiffParser& parser) {
    const auto details = std::make_shared<TiffDetails>();
    const std::uint64_t directory = TIFFCurrentDirOffset(tiff_.handle());
    Description part;
    TiffDirectory tags = parser.directory(directory);
    details->order = parser.layout().order;
    read_tiff_tags(tags, part.metadata, *details);
    describe_tiff_page(tiff_, *details, part);
    describe_measurements(places_.empty() ? *details : *places_[0].details, *details, part);
    part.native = details;
    part.has_mip_levels = tags.fields.contains(TIFFTAG_SUBIFD);

    const Route route = route_of(*details);
    part.block_rows = route == Route::blocks  ? details->block.height
                      : route == Route::whole ? part.data.height
                                              : 1;
    const double block_bytes = static_cast<double>(block_row_bytes(*details)) * part.block_rows;
    // ImageJ beyond 4 GB, MetaMorph and tifffile can give only a stack's first slice a directory.
    constexpr int kMetaMorphSlices = 33629;
    const bool is_alone = parts.empty() && TIFFLastDirectory(tiff_.handle()) != 0;
    const std::uint64_t run = std::max<std::uint64_t>(is_alone ? tags.fields[kMetaMorphSlices].count() : 0,
                                                      pages_under_directory(*details, is_alone));
    const std::uint64_t slices =
        details->is_tiled && run == 1 ? tiff_.get<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) : run;
    tiff_.forget_complaints();
    tiff_.check(block_bytes > 0 && block_bytes < 0x1p46 && slices <= kMostParts - parts.size());
    // libtiff holds a strip's compressed bytes whole.
    part.decoder_bytes = 2 * static_cast<std::size_t>(block_bytes) +
                         std::min(TIFFGetStrileByteCount(tiff_.handle(), 0), file_.size());
    for (std::uint32_t block = 0; block < block_count(); ++block)
      end = std::max(
          end, TIFFGetStrileOffset(tiff_.handle(), block) + TIFFGetStrileByteCount(tiff_.handle(), block));
    const std::uint64_t run_stride = run > 1 ? stride_of_run(*details, run) : 0;
    for (std::uint32_t slice = 0; slice < slices; ++slice) {
      add_part(part);
      places_.push_back({details, directory, slice, slice * run_stride});
    }
  }

  std::uint32_t block_count() const {
    return TIFFIsTiled(tiff_.handle()) != 0 ? TIFFNumberOfTiles(tiff_.handle())
                                            : TIFFNumberOfStrips(tiff_.handle());
  }

  // The bytes from one slice to the next, of `count` that lie one behind the other.
  std::uint64_t stride_of_run(const TiffDetails& page, std::uint64_t count) {
    const std::uint64_t first = TIFFGetStrileOffset(tiff_.handle(), 0);
    const std::uint64_t stride =
        block_row_bytes(page) * page.size.height * (page.has_planes ? page.samples : 1);
    if (page.compression != COMPRESSION_NONE || page.is_tiled || route_of(page) == Route::whole ||
        page.sample.bits % 8 != 0 || stride > (file_.size() - std::min(first, file_.size())) / count) {
      throw Error(
          fmt::format("its description counts {} slices, but they are not all there, or are compressed "
                      "without directories",
                      count));
    }
    end = std::max(end, first + count * stride);
    return stride;
  }

  // Fills `packed_` with `size` bytes of a strip or a tile, from `skipped` bytes into it.
  void read_packed(std::uint32_t block, std::uint64_t skipped, int row, tmsize_t size) {
    TIFF* const handle = tiff_.handle();
    const std::uint64_t offset = TIFFGetStrileOffset(handle, block);
    if (offset == 0) {
      // GDAL leaves out blocks that hold nothing.
      tiff_.check(TIFFGetStrileByteCount(handle, block) == 0);
      fill_with_no_data(*page_, {packed_.get(), static_cast<std::size_t>(size)});
    } else if (run_offset_ > 0) {
      file_.seek(offset + run_offset_ + skipped);
      file_.read(packed_.get(), size);
      if (page_->order != std::endian::native)
        page_->sample.swap_bytes({packed_.get(), static_cast<std::size_t>(size)});
    } else if (route_of(*page_) == Route::scanlines) {
      tiff_.check(TIFFReadScanline(handle, packed_.get(), row, 0) == 1);
    } else {
      tiff_.check((page_->is_tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(handle, block, packed_.get(),
                                                                                 size) == size);
    }
  }

  void read_block(int x, Range rows, int plane, std::byte* pixels) {
    const std::size_t packed_stride = block_row_bytes(*page_);
    const std::uint32_t block = page_->is_tiled
                                    ? TIFFComputeTile(tiff_.handle(), x, rows.first, slice_, plane)
                                    : TIFFComputeStrip(tiff_.handle(), rows.first, plane);
    read_packed(block, rows.first % page_->block.height * packed_stride, rows.first,
                static_cast<tmsize_t>(packed_stride * (page_->is_tiled ? page_->block.height : rows.size())));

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
    std::shared_ptr<TiffDetails> details;
    std::uint64_t directory;
    std::uint32_t slice;
    std::uint64_t run_offset;  // from the pixels that the directory points to
  };
  Tiff tiff_;
  File file_;
  std::vector<Place> places_;
  const Description* part_ = nullptr;
  const TiffDetails* page_ = nullptr;
  std::uint32_t slice_ = 0;
  std::uint64_t run_offset_ = 0;
  TiffRowFinisher finish_row_;
  std::unique_ptr<std::byte[]> packed_;
};

}  // namespace

std::unique_ptr<Decoder> open_tiff(const std::string& path) {
  return joining_masks([path] { return std::make_unique<TiffDecoder>(path); });
}

}  // namespace pyrblur::io
