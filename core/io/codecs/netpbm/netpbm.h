#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "core/io/codecs/samples.h"

namespace pyrblur::io {

struct NetpbmDetails : NativeDetails {
  char kind = 0;  // the character after the P
  unsigned maximum = 1;
  std::endian order = std::endian::big;
  std::uint64_t pixels_at = 0;

  bool is_text() const { return kind >= '1' && kind <= '3'; }
  bool is_float() const { return kind == 'f' || kind == 'F'; }
};

inline std::uint16_t big_endian(std::uint16_t sample) {
  return std::endian::native == std::endian::big ? sample : __builtin_bswap16(sample);
}

template <class Sample>
std::span<Sample> samples_of(const Description& part, Range rows, std::byte* pixels) {
  return {reinterpret_cast<Sample*>(pixels), part.row_bytes() * rows.size() / sizeof(Sample)};
}

}  // namespace pyrblur::io
