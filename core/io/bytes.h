#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::io {

// Reads an unsigned integer of `size` bytes at `offset`. Throws Error if it does not lie within `bytes`.
inline std::uint64_t load_number(std::string_view bytes, std::size_t offset, std::size_t size,
                                 std::endian order = std::endian::big) {
  if (offset > bytes.size() || size > bytes.size() - offset) throw Error("the file is corrupt");
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t at = offset + (order == std::endian::big ? i : size - 1 - i);
    number = number << 8 | static_cast<unsigned char>(bytes[at]);
  }
  return number;
}

// Encodes `number` in `size` bytes. This is the inverse of load_number().
inline std::string number_bytes(std::uint64_t number, std::size_t size,
                                std::endian order = std::endian::big) {
  std::string bytes(size, '\0');
  for (std::size_t i = 0; i < size; ++i, number >>= 8) {
    bytes[order == std::endian::big ? size - 1 - i : i] = static_cast<char>(number & 0xff);
  }
  return bytes;
}

}  // namespace pyrblur::io
