#include <png.h>

#include <cmath>

#include "core/io/bytes.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"

// Windows bitmaps, as BMP files and inside icons. Other programs miss the alpha of OpenImageIO 2.4's BMPs,
// and cannot read its icons if they have none.
namespace pyrblur::io {
namespace {

Bytes number(std::uint64_t value, std::size_t size) { return number_bytes(value, size, std::endian::little); }

std::size_t padded_bytes(int width, int bits) { return (1UL * width * bits + 31) / 32 * 4; }

// Grey, BGR or BGRA.
Bytes bitmap_row(const Description& part, const std::byte* pixels, int bytes_each) {
  Bytes row(padded_bytes(part.data.width, 8 * bytes_each), '\0');
  const int channels = part.channel_count();
  for (std::size_t x = 0; x < 1UL * part.data.width; ++x, pixels += channels) {
    for (int c = 0; c < bytes_each; ++c) {
      const int from = channels > 1 && c < 3 ? 2 - c : c;
      row[x * bytes_each + c] = from < channels ? static_cast<char>(pixels[from]) : '\xff';
    }
  }
  return row;
}

// `masks` makes it the longer header that declares alpha.
Bytes bitmap_header(const Description& part, int rows, int bits, std::size_t pixel_bytes,
                    const Bytes& masks) {
  constexpr int kBitFields = 3;
  const auto dots = part.metadata.dots_per_inch.value_or(std::array{0.0, 0.0});
  return number(40 + masks.size(), 4) + number(part.data.width, 4) + number(rows, 4) + number(1, 2) +
         number(bits, 2) + number(masks.empty() ? 0 : kBitFields, 4) + number(pixel_bytes, 4) +
         number(std::lround(dots[0] / kMetresPerInch), 4) + number(std::lround(dots[1] / kMetresPerInch), 4) +
         number(bits == 8 ? 256 : 0, 4) + number(0, 4) + masks;
}

class BmpEncoder final : public Encoder {
 public:
  explicit BmpEncoder(EncodeRequest request)
      : part_(std::move(request.parts[0])),
        file_(request.path, File::Mode::write),
        stride_(padded_bytes(part_.data.width, 8 * part_.channel_count())) {}

  int start(int) override {
    const int bits = 8 * part_.channel_count();
    const std::size_t pixel_bytes = stride_ * part_.data.height;
    const Bytes masks = number(0xff0000, 4) + number(0xff00, 4) + number(0xff, 4) + number(0xff000000, 4) +
                        "BGRs" + Bytes(48, '\0');
    Bytes header = bitmap_header(part_, part_.data.height, bits, pixel_bytes, bits == 32 ? masks : Bytes());
    for (std::uint64_t grey = 0; bits == 8 && grey < 256; ++grey) header += number(grey * 0x010101, 4);
    const std::size_t start = 14 + header.size();
    end_ = start + pixel_bytes;
    if (end_ > UINT32_MAX) throw Error("BMP holds at most 4 GB; choose another format, such as TIFF");
    file_.write("BM" + number(end_, 4) + number(0, 4) + number(start, 4) + header);
    return 1;
  }

  void write(Range rows, std::byte* pixels) override {
    file_.seek(end_ - rows.last * stride_);
    for (int y = rows.size() - 1; y >= 0; --y)
      file_.write(bitmap_row(part_, pixels + y * part_.row_bytes(), part_.channel_count()));
  }

  void finish() override { file_.close(); }

 private:
  Description part_;
  File file_;
  std::size_t stride_;
  std::uint64_t end_ = 0;
};

// The colours, and then a mask of the transparent pixels.
Bytes icon_as_bitmap(const Description& part, const std::byte* pixels) {
  Bytes colours;
  Bytes mask;
  for (int y = part.data.height - 1; y >= 0; --y) {
    const Bytes row = bitmap_row(part, pixels + y * part.row_bytes(), 4);
    std::vector<std::uint8_t> bits(padded_bytes(part.data.width, 1));
    for (std::size_t x = 0; x < row.size() / 4; ++x) bits[x / 8] |= row[4 * x + 3] == 0 ? 0x80 >> x % 8 : 0;
    colours += row;
    mask.append(bits.begin(), bits.end());
  }
  return bitmap_header(part, 2 * part.data.height, 32, colours.size() + mask.size(), {}) + colours + mask;
}

Bytes icon_as_png(const Description& part, const std::byte* pixels) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(part.data.width),
                  .height = static_cast<png_uint_32>(part.data.height),
                  .format = part.channel_count() == 4 ? PNG_FORMAT_RGBA : PNG_FORMAT_RGB};
  png_alloc_size_t size = 2 * part.image_bytes() + 1024;
  Bytes bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels, 0, nullptr) == 0)
    throw Error(std::string("cannot write the icon: ") + image.message);
  return bytes.substr(0, size);
}

class IcoEncoder final : public Encoder {
 public:
  explicit IcoEncoder(EncodeRequest request) : request_(std::move(request)) {}

  int start(int part) override {
    part_ = &request_.parts[part];
    return part_->data.height;
  }

  void write(Range, std::byte* pixels) override {
    // A side of 256 is listed as 0, which not every reader understands of a bitmap.
    const auto [x, y, width, height] = part_->data;
    const Bytes picture =
        (width > UINT8_MAX || height > UINT8_MAX ? icon_as_png : icon_as_bitmap)(*part_, pixels);
    list_ += number(width, 1) + number(height, 1) + number(0, 2) + number(1, 2) + number(32, 2) +
             number(picture.size(), 4) + number(6 + 16 * request_.parts.size() + pictures_.size(), 4);
    pictures_ += picture;
  }

  void finish() override {
    File file(request_.path, File::Mode::write);
    file.write(number(0, 2) + number(1, 2) + number(request_.parts.size(), 2) + list_ + pictures_);
    file.close();
  }

 private:
  EncodeRequest request_;
  const Description* part_ = nullptr;
  Bytes list_;
  Bytes pictures_;
};

}  // namespace

std::unique_ptr<Encoder> create_bmp(EncodeRequest request) {
  return std::make_unique<BmpEncoder>(std::move(request));
}

std::unique_ptr<Encoder> create_ico(EncodeRequest request) {
  return std::make_unique<IcoEncoder>(std::move(request));
}

}  // namespace pyrblur::io
