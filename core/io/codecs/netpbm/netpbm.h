#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "core/io/codecs/samples.h"

namespace pyrblur::io {

struct NetpbmDetails : NativeDetails {
  unsigned maximum = 1;
};

inline std::uint16_t big_endian(std::uint16_t sample) {
  return std::endian::native == std::endian::big ? sample : __builtin_bswap16(sample);
}

template <class Sample>
std::span<Sample> samples_of(const Description& part, Range rows, std::byte* pixels) {
  return {reinterpret_cast<Sample*>(pixels), part.row_bytes() * rows.size() / sizeof(Sample)};
}

}  // namespace pyrblur::io
