#pragma once

#include "core/image/rows.h"
#include "core/pixel/convert.h"

namespace pyrblur {

// Whether pixels so stored are already what a blur works on.
inline bool is_plain_float(const Encoding& encoding) {
  return encoding.type == SampleType::f32 && encoding.curves.empty() && encoding.alpha < 0;
}

// Encoded pixels in memory, as rows. `stride` is in bytes, and may be negative.
class BufferSource final : public RowSource {
 public:
  BufferSource(const void* pixels, int width, int height, std::ptrdiff_t stride, const Encoding& encoding)
      : pixels_(static_cast<const std::byte*>(pixels)),
        shape_{width, height, encoding.channels},
        stride_(stride),
        pixel_bytes_(encoding.pixel_bytes()),
        is_plain_(is_plain_float(encoding)),
        decoder_(encoding) {}

  Shape shape() const override { return shape_; }
  const float* read(int y, Range columns, float* scratch) const override {
    const void* stored = pixels_ + y * stride_ + columns.first * pixel_bytes_;
    if (is_plain_) return static_cast<const float*>(stored);
    decoder_.decode(stored, columns.size(), scratch);
    return scratch;
  }

 private:
  const std::byte* pixels_;
  Shape shape_;
  std::ptrdiff_t stride_;
  std::size_t pixel_bytes_;
  bool is_plain_;
  PixelDecoder decoder_;
};

class BufferSink final : public RowSink {
 public:
  BufferSink(void* pixels, std::ptrdiff_t stride, const Encoding& encoding)
      : pixels_(static_cast<std::byte*>(pixels)),
        stride_(stride),
        pixel_bytes_(encoding.pixel_bytes()),
        is_plain_(is_plain_float(encoding)),
        encoder_(encoding) {}

  float* memory(int y) override {
    return is_plain_ ? reinterpret_cast<float*>(pixels_ + y * stride_) : nullptr;
  }

  void write(int y, Range columns, float* pixels) override {
    encoder_.encode(pixels, y, columns, pixels_ + y * stride_ + columns.first * pixel_bytes_);
  }

 private:
  std::byte* pixels_;
  std::ptrdiff_t stride_;
  std::size_t pixel_bytes_;
  bool is_plain_;
  PixelEncoder encoder_;
};

}  // namespace pyrblur
