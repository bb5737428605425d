#include <bit>

#include "cli/io/codec/file.h"
#include "cli/io/direct/codecs.h"
#include "cli/io/direct/png_metadata.h"

namespace pyrblur::io {
namespace {

constexpr int kDefaultLevel = 6;

class PngEncoder final : public Encoder {
 public:
  explicit PngEncoder(EncodeRequest request)
      : request_(std::move(request)), file_(request_.path, File::Mode::write) {}
  PngEncoder(const PngEncoder&) = delete;
  PngEncoder& operator=(const PngEncoder&) = delete;
  ~PngEncoder() override { png_destroy_write_struct(&png_, &info_); }

  int start(int) override {
    constexpr int kColourTypes[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB,
                                    PNG_COLOR_TYPE_RGBA};
    png_ = png_create_write_struct(
        PNG_LIBPNG_VER_STRING, nullptr,
        [](png_structp, png_const_charp message) {
          throw Error(std::string("cannot write the PNG: ") + message);
        },
        [](png_structp, png_const_charp) {});
    info_ = png_create_info_struct(png_);
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_write_fn(
        png_, &file_,
        [](png_structp png, png_bytep bytes, std::size_t count) {
          static_cast<File*>(png_get_io_ptr(png))->write(bytes, count);
        },
        [](png_structp) {});
    png_set_benign_errors(png_, 1);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_option(png_, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_set_compression_level(png_,
                              request_.compression == "none" ? 0 : request_.level.value_or(kDefaultLevel));

    const Description& part = request_.parts[0];
    png_set_IHDR(png_, info_, part.data.width, part.data.height,
                 part.channels[0].storage == Storage::u16 ? 16 : 8, kColourTypes[part.channels.size() - 1],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    write_png_metadata(png_, info_, part);
    png_write_info(png_, info_);
    if (std::endian::native == std::endian::little) png_set_swap(png_);
    return 1;
  }

  void write(Range rows, std::byte* pixels) override {
    const std::size_t stride = request_.parts[0].row_bytes();
    for (int y = 0; y < rows.size(); ++y)
      png_write_row(png_, reinterpret_cast<png_bytep>(pixels + y * stride));
  }

  void finish() override {
    png_write_end(png_, nullptr);
    file_.close();
  }

 private:
  EncodeRequest request_;
  File file_;
  png_structp png_ = nullptr;
  png_infop info_ = nullptr;
};

}  // namespace

std::unique_ptr<Encoder> create_png(EncodeRequest request) {
  return std::make_unique<PngEncoder>(std::move(request));
}

}  // namespace pyrblur::io
