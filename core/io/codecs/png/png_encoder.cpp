#include <libdeflate.h>

#include "core/io/codecs/animation.h"
#include "core/io/codecs/bytes.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/png/png_metadata.h"

namespace pyrblur::io {
namespace {

// On blurred photographs, about four times as fast as zlib's usual 6, for files under a tenth larger.
constexpr int kDefaultLevel = 4;

// libpng writing one still picture.
class Still {
 public:
  using Sink = std::function<void(std::string_view)>;
  explicit Still(Sink sink) : sink_(std::move(sink)) {}
  Still(const Still&) = delete;
  Still& operator=(const Still&) = delete;
  ~Still() { png_destroy_write_struct(&png_, &info_); }

  // Writes all that precedes the pixels.
  void begin(const Description& part, int level) {
    constexpr int kColourTypes[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB,
                                    PNG_COLOR_TYPE_RGBA};
    if (info_ == nullptr) throw std::bad_alloc();
    const auto write = [](png_structp png, png_bytep bytes, std::size_t count) {
      (*static_cast<Sink*>(png_get_io_ptr(png)))({reinterpret_cast<const char*>(bytes), count});
    };
    png_set_write_fn(png_, &sink_, write, [](png_structp) {});
    png_set_benign_errors(png_, 1);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_option(png_, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_set_compression_level(png_, level);
    png_set_IHDR(png_, info_, part.data.width, part.data.height,
                 part.channels[0].storage == Storage::u16 ? 16 : 8, kColourTypes[part.channels.size() - 1],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    write_png_metadata(png_, info_, part);
    png_write_info(png_, info_);
    if (std::endian::native == std::endian::little) png_set_swap(png_);
  }

  void write_row(std::byte* pixels) { png_write_row(png_, reinterpret_cast<png_bytep>(pixels)); }

 private:
  Sink sink_;
  png_structp png_ = png_create_write_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, png_const_charp message) {
        throw Error(std::string("cannot write the PNG: ") + message);
      },
      [](png_structp, png_const_charp) {});
  png_infop info_ = png_create_info_struct(png_);
};

// Frames after the first are encoded as still pictures, whose pixel chunks are then given another name.
class PngEncoder final : public Encoder {
 public:
  explicit PngEncoder(EncodeRequest request)
      : request_(std::move(request)),
        file_(request_.path, request_.appends ? File::Mode::append : File::Mode::write) {}

  int start(int index) override {
    part_ = &request_.parts[index];
    still_.emplace([this, index](std::string_view bytes) {
      if (index == 0) return file_.write(bytes);
      pending_ += bytes;
    });
    still_->begin(*part_, request_.compression == "none" ? 0 : request_.level.value_or(kDefaultLevel));
    pending_.clear();
    if (const auto* source = part_->details<PngDetails>();
        source != nullptr && index == 0 && !request_.strip) {
      for (const auto& [type, data] : source->chunks) write_chunk(type.c_str(), data);
    }
    if (request_.parts.size() == 1) return 1;

    if (index == 0)
      write_chunk("acTL", number_bytes(request_.parts.size(), 4) + number_bytes(part_->plays, 4));
    const Bytes area =
        number_bytes(part_->data.width, 4) + number_bytes(part_->data.height, 4) + number_bytes(0, 8);
    const Bytes time = number_bytes(std::min(milliseconds_of(*part_), UINT16_MAX), 2) + number_bytes(1000, 2);
    write_chunk("fcTL", number_bytes(sequence_++, 4) + area + time + number_bytes(0, 2));
    return 1;
  }

  void write(Range rows, std::byte* pixels) override {
    const std::size_t stride = part_->row_bytes();
    for (int y = 0; y < rows.size(); ++y) still_->write_row(pixels + y * stride);
    for (std::size_t at = 0; at < pending_.size(); at += load_number(pending_, at, 4) + 12) {
      write_chunk("fdAT",
                  number_bytes(sequence_++, 4) + pending_.substr(at + 8, load_number(pending_, at, 4)));
    }
    pending_.clear();
  }

  void finish() override {
    write_chunk("IEND", {});
    file_.close();
  }

 private:
  void write_chunk(const char* type, const Bytes& data) {
    const Bytes checked = type + data;
    file_.write(number_bytes(data.size(), 4) + checked +
                number_bytes(libdeflate_crc32(0, checked.data(), checked.size()), 4));
  }

  EncodeRequest request_;
  File file_;
  const Description* part_ = nullptr;
  std::optional<Still> still_;
  Bytes pending_;  // whole chunks
  std::uint32_t sequence_ = 0;
};

}  // namespace

std::unique_ptr<Encoder> create_png(EncodeRequest request) {
  return std::make_unique<PngEncoder>(std::move(request));
}

}  // namespace pyrblur::io
