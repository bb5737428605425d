#include <bit>

#include "core/io/codecs/animation.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/png/png_chunks.h"
#include "core/io/codecs/png/png_metadata.h"
#include "core/io/codecs/png/png_rows.h"

namespace pyrblur::io {
namespace {

// One pass over a stream. Exceptions pass through libpng, which is written to be left from its callbacks.
class Pass {
 public:
  Pass(File& file, PngStream stream, bool is_frame) : file_(file), stream_(std::move(stream)) {
    const auto& [png, info] = handles_;
    if (info == nullptr) throw std::bad_alloc();
    png_set_read_fn(png, this, [](png_structp from, png_bytep bytes, std::size_t count) {
      auto* self = static_cast<Pass*>(png_get_io_ptr(from));
      self->stream_.read(self->file_, bytes, count);
      if (count == 8) self->chunk_bytes_ = png_get_uint_32(bytes);
    });
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    if (is_frame) png_set_crc_action(png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
    keep_unknown_png_chunks(png);
    png_read_info(png, info);
    png_set_expand(png);
    if (std::endian::native == std::endian::little) png_set_swap(png);
    if (!is_frame) return;
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, UINT8_MAX, PNG_FILLER_AFTER);
  }

  Description describe(std::vector<std::string>& warnings) {
    const auto& [png, info] = handles_;
    const int colour = png_get_color_type(png, info);
    const bool has_alpha =
        (colour & PNG_COLOR_MASK_ALPHA) != 0 || png_get_valid(png, info, PNG_INFO_tRNS) != 0;
    Description part;
    part.set_size(static_cast<int>(png_get_image_width(png, info)),
                  static_cast<int>(png_get_image_height(png, info)));
    part.channels = plain_channels(((colour & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1) + (has_alpha ? 1 : 0),
                                   png_get_bit_depth(png, info) == 16 ? Storage::u16 : Storage::u8);
    if (png_get_interlace_type(png, info) != PNG_INTERLACE_NONE) part.block_rows = part.data.height;
    part.decoder_bytes = 3 * part.row_bytes();
    read_png_metadata(png, info, part, warnings);
    return part;
  }

  // Null if libpng has to read the pixels.
  std::unique_ptr<PngRowReader> quick_reader(const Description& part) {
    const auto& [png, info] = handles_;
    const bool is_plain = png_get_bit_depth(png, info) >= 8 &&
                          png_get_interlace_type(png, info) == PNG_INTERLACE_NONE &&
                          png_get_color_type(png, info) != PNG_COLOR_TYPE_PALETTE &&
                          png_get_valid(png, info, PNG_INFO_tRNS) == 0;
    if (is_plain && png_get_rowbytes(png, info) != part.row_bytes()) throw_changed();
    return is_plain ? std::make_unique<PngRowReader>(part, file_, stream_, chunk_bytes_) : nullptr;
  }

  void read(Range rows, std::size_t stride, void* pixels) {
    const auto& [png, info] = handles_;
    if (rows.first == 0) {
      sweeps_ = png_set_interlace_handling(png);
      png_read_update_info(png, info);
      if (png_get_rowbytes(png, info) != stride) throw Error("the PNG is corrupt");
    }
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      for (int y = 0; y < rows.size(); ++y)
        png_read_row(png, static_cast<png_bytep>(pixels) + y * stride, nullptr);
    }
    if (rows.last == static_cast<int>(png_get_image_height(png, info))) png_read_end(png, nullptr);
  }

 private:
  struct Handles {
    png_structp png = png_create_read_struct(
        PNG_LIBPNG_VER_STRING, nullptr,
        [](png_structp, png_const_charp message) {
          throw Error(std::string("the PNG is corrupt: ") + message);
        },
        [](png_structp, png_const_charp) {});
    png_infop info = png_create_info_struct(png);

    Handles() = default;
    Handles(const Handles&) = delete;
    Handles& operator=(const Handles&) = delete;
    ~Handles() { png_destroy_read_struct(&png, &info, nullptr); }
  };

  File& file_;
  PngStream stream_;
  Handles handles_;
  std::uint32_t chunk_bytes_ = 0;  // of the chunk whose size and type libpng read last
  int sweeps_ = 1;
};

class StillDecoder final : public Decoder {
 public:
  StillDecoder(File file, PngStream stream) : file_(std::move(file)), stream_(std::move(stream)) {
    parts.push_back(Pass(file_, stream_, false).describe(warnings));
  }

  void start(int) override { quick_ = pass_.emplace(file_, stream_, false).quick_reader(parts[0]); }

  void read(Range rows, std::byte* pixels) override {
    if (!quick_) return pass_->read(rows, parts[0].row_bytes(), pixels);
    quick_->read(rows.size(), pixels);
    if (rows.last == parts[0].data.height) quick_->finish();
  }

 private:
  File file_;
  PngStream stream_;
  std::optional<Pass> pass_;
  std::unique_ptr<PngRowReader> quick_;
};

class FramesDecoder final : public AnimationDecoder {
 public:
  FramesDecoder(File file, PngContents contents)
      : file_(std::move(file)), frames_(std::move(contents.frames)) {
    Description shared = Pass(file_, contents.still, false).describe(warnings);
    if (shared.channels[0].storage == Storage::u16)
      warnings.emplace_back("an animated PNG is read at 8 bits a sample");
    shared.channels = plain_channels(shared.channels.back().name == "A" ? 4 : 3, Storage::u8);
    shared.plays = contents.plays;
    for (const PngFrame& frame : frames_) {
      add_frame(shared, {frame.area, static_cast<Disposal>(frame.disposal), frame.blends}, frame.seconds);
    }
  }

 private:
  void decode_patch(int index, const Patch& patch, Rgba* pixels) override {
    Pass(file_, frames_[index].stream, true)
        .read({0, patch.area.height}, patch.area.width * sizeof(Rgba), pixels);
  }

  File file_;
  std::vector<PngFrame> frames_;
};

}  // namespace

std::unique_ptr<Decoder> open_png(const std::string& path, std::uint64_t origin) {
  File file(path, File::Mode::read);
  file.seek(origin);
  PngContents contents = index_png(file);
  if (contents.frames.size() > 1)
    return std::make_unique<FramesDecoder>(std::move(file), std::move(contents));
  return std::make_unique<StillDecoder>(std::move(file), std::move(contents.still));
}

}  // namespace pyrblur::io
