#include <algorithm>

#include "cli/io/codec/bytes.h"
#include "cli/io/codec/file.h"
#include "cli/io/direct/codecs.h"
#include "cli/io/direct/png_metadata.h"

namespace pyrblur::io {
namespace {

// The file, with the metadata that follows the pixels moved in front of them, where it is needed.
class MetadataFirst {
 public:
  explicit MetadataFirst(const std::string& path) : file_(path, File::Mode::read) {
    constexpr std::uint64_t kSignatureBytes = 8;
    constexpr std::uint64_t kFrameBytes = 12;
    if (file_.read_up_to(kSignatureBytes) != "\x89PNG\r\n\x1a\n") {
      throw Error("the PNG signature is corrupt; the file may have been copied as text");
    }
    std::uint64_t at = kSignatureBytes;
    std::uint64_t pixels_at = 0;
    const std::uint64_t size = file_.size();
    for (std::string type; type != "IEND";) {
      char head[8];
      file_.seek(at);
      file_.read(head, sizeof head);
      type.assign(head + 4, 4);
      const std::uint64_t end = at + kFrameBytes + load_number({head, 4}, 0, 4);
      if (end > size) throw_truncated();
      if (type == "IDAT" && pixels_at == 0) spans_.push_back({0, pixels_at = at});
      if (pixels_at > 0 && is_among(type, "tEXt zTXt iTXt eXIf")) spans_.push_back({at, end});
      is_animated = is_animated || type == "fdAT";
      at = end;
    }
    spans_.push_back({pixels_at, at});
    rewind();
  }

  void rewind() {
    span_ = 0;
    file_.seek(at_ = 0);
  }

  // libpng never reads across the end of a chunk.
  void read(png_bytep bytes, std::size_t count) {
    if (at_ == spans_[span_].last && span_ + 1 < spans_.size()) file_.seek(at_ = spans_[++span_].first);
    file_.read(bytes, count);
    at_ += count;
  }

  bool is_animated = false;

 private:
  struct Span {
    std::uint64_t first;
    std::uint64_t last;
  };
  File file_;
  std::vector<Span> spans_;
  std::size_t span_ = 0;
  std::uint64_t at_ = 0;
};

// One pass over the file. Exceptions pass through libpng, which is written to be left from its callbacks.
struct Pass {
  png_structp png = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, png_const_charp message) {
        throw Error(std::string("the PNG is corrupt: ") + message);
      },
      [](png_structp, png_const_charp) {});
  png_infop info = png_create_info_struct(png);

  Pass() = default;
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;
  ~Pass() { png_destroy_read_struct(&png, &info, nullptr); }
};

class PngDecoder final : public Decoder {
 public:
  explicit PngDecoder(const std::string& path) : bytes_(path) {
    read_header();
    const auto& [png, info] = *pass_;
    const int colour = png_get_color_type(png, info);
    const bool has_alpha =
        (colour & PNG_COLOR_MASK_ALPHA) != 0 || png_get_valid(png, info, PNG_INFO_tRNS) != 0;
    Description& part = parts.emplace_back();
    part.set_size(static_cast<int>(png_get_image_width(png, info)),
                  static_cast<int>(png_get_image_height(png, info)));
    part.channels = plain_channels(((colour & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1) + (has_alpha ? 1 : 0),
                                   png_get_bit_depth(png, info) == 16 ? Storage::u16 : Storage::u8);
    if (png_get_interlace_type(png, info) != PNG_INTERLACE_NONE) part.block_rows = part.data.height;
    read_png_metadata(png, info, part);
    if (bytes_.is_animated) warnings.emplace_back("only the still picture of an animated PNG is read");
  }

  void start(int) override {
    if (passes_ > 0) read_header();
    const auto& [png, info] = *pass_;
    png_set_expand(png);
    if (std::endian::native == std::endian::little) png_set_swap(png);
    passes_ = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    if (png_get_rowbytes(png, info) != parts[0].row_bytes()) throw Error("the PNG is corrupt");
  }

  void read(Range rows, std::byte* pixels) override {
    const std::size_t stride = parts[0].row_bytes();
    for (int pass = 0; pass < passes_; ++pass) {
      for (int y = 0; y < rows.size(); ++y) {
        png_read_row(pass_->png, reinterpret_cast<png_bytep>(pixels + y * stride), nullptr);
      }
    }
    if (rows.last == parts[0].data.height) png_read_end(pass_->png, nullptr);
  }

 private:
  void read_header() {
    pass_ = std::make_unique<Pass>();
    const auto& [png, info] = *pass_;
    if (info == nullptr) throw std::bad_alloc();
    bytes_.rewind();
    png_set_read_fn(png, &bytes_, [](png_structp from, png_bytep bytes, std::size_t count) {
      static_cast<MetadataFirst*>(png_get_io_ptr(from))->read(bytes, count);
    });
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_read_info(png, info);
  }

  MetadataFirst bytes_;
  std::unique_ptr<Pass> pass_;
  int passes_ = 0;  // of interlacing; 0 until the pixels are asked for
};

}  // namespace

std::unique_ptr<Decoder> open_png(const std::string& path) { return std::make_unique<PngDecoder>(path); }

}  // namespace pyrblur::io
