#pragma once

#include "core/pixel/convert.h"
#include "core/rows.h"

namespace pyrblur {

// Encoded pixels in memory, as rows. `stride` is in bytes, and may be negative.
class BufferSource final : public RowSource {
 public:
  BufferSource(const void* pixels, int width, int height, std::ptrdiff_t stride, const Encoding& encoding)
      : pixels_(static_cast<const std::byte*>(pixels)),
        shape_{width, height, encoding.channels},
        stride_(stride),
        pixel_bytes_(encoding.pixel_bytes()),
        decoder_(encoding) {}

  Shape shape() const override { return shape_; }
  const float* read(int y, Range columns, float* scratch) const override {
    decoder_.decode(pixels_ + y * stride_ + columns.first * pixel_bytes_, columns.size(), scratch);
    return scratch;
  }

 private:
  const std::byte* pixels_;
  Shape shape_;
  std::ptrdiff_t stride_;
  std::size_t pixel_bytes_;
  PixelDecoder decoder_;
};

class BufferSink final : public RowSink {
 public:
  BufferSink(void* pixels, std::ptrdiff_t stride, const Encoding& encoding)
      : pixels_(static_cast<std::byte*>(pixels)),
        stride_(stride),
        pixel_bytes_(encoding.pixel_bytes()),
        encoder_(encoding) {}

  void write(int y, Range columns, float* pixels) override {
    encoder_.encode(pixels, y, columns, pixels_ + y * stride_ + columns.first * pixel_bytes_);
  }

 private:
  std::byte* pixels_;
  std::ptrdiff_t stride_;
  std::size_t pixel_bytes_;
  PixelEncoder encoder_;
};

}  // namespace pyrblur
