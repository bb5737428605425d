#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/io/codecs/byte_stream.h"
#include "core/io/codecs/description.h"

// Ward's RGBE ("Real Pixels", Graphics Gems II): three bytes of mantissa that share a byte of exponent.
namespace pyrblur::io {

using Factors = std::array<float, 3>;

// One row, as four planes: the three mantissas, then the exponents.
class RgbeRow {
 public:
  explicit RgbeRow(int width) : width_(width), planes_(4UL * width) {}

  // Flat, or with runs of the old kind or the new.
  void read(ByteStream& bytes);
  void append_to(Bytes& bytes) const;

  // Each channel is multiplied by its factor, both ways.
  void to_floats(const Factors& factors, float* rgb) const;
  // Rounds to nearest. Clobbers `rgb`. NaN counts as too low.
  Clipped from_floats(const Factors& factors, float* rgb);

 private:
  bool can_have_planes() const { return width_ >= 8 && width_ <= INT16_MAX; }
  void read_plane(ByteStream& bytes, std::uint8_t* plane);
  void read_pixels(ByteStream& bytes);

  int width_;
  std::vector<std::uint8_t> planes_;
};

}  // namespace pyrblur::io
