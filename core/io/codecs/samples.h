#pragma once

#include <algorithm>
#include <cstring>

#include "core/image/image.h"
#include "core/io/metadata/description.h"

namespace pyrblur::io {

// Copies one channel between interleaved pixels. The strides are in bytes, and nothing need be aligned.
inline void copy_samples(const void* from, std::ptrdiff_t from_stride, void* to, std::ptrdiff_t to_stride,
                         std::size_t sample_bytes, int count) {
  const auto copy = [&](auto size) {
    const auto* in = static_cast<const std::byte*>(from);
    auto* out = static_cast<std::byte*>(to);
#pragma GCC unroll 8
    for (int x = 0; x < count; ++x) std::memcpy(out + x * to_stride, in + x * from_stride, size);
  };
  if (sample_bytes == 1) return copy(std::integral_constant<std::size_t, 1>());
  if (sample_bytes == 2) return copy(std::integral_constant<std::size_t, 2>());
  if (sample_bytes == 4) return copy(std::integral_constant<std::size_t, 4>());
  copy(sample_bytes);
}

// Rescales a sample from [0, from_maximum] to [0, to_maximum], rounding to nearest.
inline unsigned rescale(std::uint64_t sample, std::uint64_t from_maximum, std::uint64_t to_maximum) {
  return (sample * to_maximum + from_maximum / 2) / from_maximum;
}

// Fills rows of `part` with the leading bytes of wider pixels, for example to get RGB from RGBA.
inline void keep_leading_bytes(const void* wide, std::size_t wide_pixel_bytes, const Description& part,
                               int rows, std::byte* pixels) {
  const std::size_t size = part.pixel_bytes();
  const std::size_t width = part.data.width;
  for (int y = 0; y < rows; ++y) {
    copy_samples(static_cast<const std::byte*>(wide) + y * width * wide_pixel_bytes, wide_pixel_bytes,
                 pixels + y * width * size, size, size, part.data.width);
  }
}

}  // namespace pyrblur::io
