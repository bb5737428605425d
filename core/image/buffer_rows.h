#pragma once

#include "core/image/convert.h"
#include "core/image/rows.h"

// This source and this sink read and write encoded pixels in a caller's memory.
namespace pyrblur {

// Returns whether pixels in this encoding are already linear, premultiplied floats, and so need no
// conversion.
inline bool is_plain_float(const Encoding& encoding) {
  return encoding.type == SampleType::f32 && encoding.curves.empty() && encoding.alpha < 0;
}

// A BufferSource decodes pixels in memory as they are read. `stride` is in bytes, and may be negative.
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
    if (is_plain_) return reinterpret_cast<const float*>(stored(y, columns));
    decoder_.decode(stored(y, columns), columns.size(), scratch);
    return scratch;
  }

  std::optional<ConstView> whole() const override {
    if (!is_plain_) return std::nullopt;
    return ConstView{reinterpret_cast<const float*>(pixels_), shape_,
                     stride_ / std::ptrdiff_t{sizeof(float)}};
  }

  const std::byte* stored(int y, Range columns) const override {
    return pixels_ + y * stride_ + columns.first * pixel_bytes_;
  }
  const Encoding* encoding() const override { return &decoder_.encoding(); }

 private:
  const std::byte* pixels_;
  Shape shape_;
  std::ptrdiff_t stride_;
  std::size_t pixel_bytes_;
  bool is_plain_;
  PixelDecoder decoder_;
};

// A BufferSink encodes pixels into memory as they are written. `stride` is in bytes, and may be negative.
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

  const Encoding* encoding() const override { return &encoder_.encoding(); }
  std::byte* stored_row(int y) override { return pixels_ + y * stride_; }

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
