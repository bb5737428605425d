#include <algorithm>

#include "core/io/bytes.h"
#include "core/io/codecs/animation.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/png/png_metadata.h"
#include "core/io/codecs/png/png_rows.h"

namespace pyrblur::io {
namespace {

// Has libpng write all that precedes the pixels.
class HeaderWriter {
 public:
  HeaderWriter() = default;
  HeaderWriter(const HeaderWriter&) = delete;
  HeaderWriter& operator=(const HeaderWriter&) = delete;
  ~HeaderWriter() { png_destroy_write_struct(&png_, &info_); }

  void write(const Description& part, File& file) {
    constexpr int kColourTypes[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB,
                                    PNG_COLOR_TYPE_RGBA};
    if (info_ == nullptr) throw std::bad_alloc();
    const auto put = [](png_structp png, png_bytep bytes, std::size_t count) {
      static_cast<File*>(png_get_io_ptr(png))->write(bytes, count);
    };
    png_set_write_fn(png_, &file, put, [](png_structp) {});
    png_set_benign_errors(png_, 1);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_option(png_, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_set_IHDR(png_, info_, part.data.width, part.data.height,
                 part.channels[0].storage == Storage::u16 ? 16 : 8, kColourTypes[part.channels.size() - 1],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    write_png_metadata(png_, info_, part);
    png_write_info(png_, info_);
  }

 private:
  png_structp png_ = png_create_write_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, png_const_charp message) {
        throw Error(std::string("cannot write the PNG: ") + message);
      },
      [](png_structp, png_const_charp) {});
  png_infop info_ = png_create_info_struct(png_);
};

class PngEncoder final : public Encoder {
 public:
  explicit PngEncoder(EncodeRequest request)
      : request_(std::move(request)),
        file_(request_.path, request_.appends ? File::Mode::append : File::Mode::write) {}

  int start(int index) override {
    const Description& part = request_.parts[index];
    if (index == 0) write_header(part);
    if (request_.parts.size() > 1) {
      const Bytes area =
          number_bytes(part.data.width, 4) + number_bytes(part.data.height, 4) + number_bytes(0, 8);
      const int rate = FrameClock::rate_for(
          {&part, 1}, static_cast<int>(UINT16_MAX / std::clamp<double>(seconds_of(part), 1, UINT16_MAX)));
      const Bytes time =
          number_bytes(std::min<std::int64_t>(FrameClock(rate).ticks_of(part), UINT16_MAX), 2) +
          number_bytes(rate, 2);
      write_chunk("fcTL", number_bytes(sequence_++, 4) + area + time + number_bytes(0, 2));
    }
    rows_.emplace(part, level_for(part), [this, index](std::string_view data) {
      if (index == 0) return write_chunk("IDAT", data);
      write_chunk("fdAT", number_bytes(sequence_++, 4).append(data));
    });
    return 1;
  }

  void write(Range rows, std::byte* pixels) override { rows_->write(rows, pixels); }

  void finish() override {
    write_chunk("IEND", {});
    file_.close();
  }

 private:
  std::optional<int> level_for(const Description& part) const {
    // For a thumbnail the bytes matter, and the time does not.
    constexpr std::size_t kSmallBytes = 64 << 10;
    constexpr int kUsualLevel = 6;
    if (request_.compression == "none") return 0;
    return !request_.level && part.image_bytes() <= kSmallBytes ? kUsualLevel : request_.level;
  }

  void write_header(const Description& part) {
    HeaderWriter().write(part, file_);
    const std::optional<Cicp> codes = part.colour.is_cicp ? cicp_of(part.colour) : std::nullopt;
    if (codes)
      write_chunk("cICP",
                  number_bytes(codes->primaries, 1) + number_bytes(codes->transfer, 1) + number_bytes(1, 2));
    if (const auto* source = part.details<PngDetails>(); source != nullptr && !request_.strip) {
      for (const auto& [type, data] : source->chunks) {
        // The display that an HDR picture was graded on says nothing of another rendering.
        if (!is_among(type, "mDCV mDCv") || (codes && part.colour.is_hdr())) write_chunk(type, data);
      }
    }
    if (request_.parts.size() > 1)
      write_chunk("acTL", number_bytes(request_.parts.size(), 4) + number_bytes(part.plays, 4));
  }

  void write_chunk(std::string_view type, std::string_view data) {
    const Bytes checked = Bytes(type).append(data);
    const std::uint32_t checksum =
        extend_crc32(0, {reinterpret_cast<const std::uint8_t*>(checked.data()), checked.size()});
    file_.write(number_bytes(data.size(), 4) + checked + number_bytes(checksum, 4));
  }

  EncodeRequest request_;
  File file_;
  std::optional<PngRowWriter> rows_;
  std::uint32_t sequence_ = 0;
};

}  // namespace

std::unique_ptr<Encoder> create_png(EncodeRequest request) {
  return std::make_unique<PngEncoder>(std::move(request));
}

}  // namespace pyrblur::io
