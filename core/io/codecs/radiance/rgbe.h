#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/io/codecs/byte_stream.h"
#include "core/io/metadata/description.h"

// In Ward's RGBE ("Real Pixels", Graphics Gems II), a pixel is three mantissa bytes that share one exponent
// byte.
namespace pyrblur::io {

using Factors = std::array<float, 3>;

// Holds one row as four planes: the three mantissas, then the exponents.
class RgbeRow {
 public:
  explicit RgbeRow(int width) : width_(width), planes_(4UL * width) {}

  // Reads a row that is uncompressed, or run-length encoded in either the old or the new scheme.
  void read(ByteStream& bytes);
  void append_to(Bytes& bytes) const;

  // Converts the row to RGB floats, and multiplies each channel by its factor.
  void to_floats(const Factors& factors, float* rgb) const;
  // Multiplies each channel by its factor, and encodes the row, rounding to nearest. Overwrites `rgb`. NaN is
  // counted as clipped at the low end.
  Clipped from_floats(const Factors& factors, float* rgb);

 private:
  bool can_have_planes() const { return width_ >= 8 && width_ <= INT16_MAX; }
  void read_plane(ByteStream& bytes, std::uint8_t* plane);
  void read_pixels(ByteStream& bytes);

  int width_;
  std::vector<std::uint8_t> planes_;
};

}  // namespace pyrblur::io
