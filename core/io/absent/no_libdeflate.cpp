// In a build without libdeflate, zlib implements the whole blocks of deflate.h.
#include <zlib.h>

#include "core/io/codecs/deflate.h"

namespace pyrblur::io {

std::size_t deflate_block(int level, std::span<const std::uint8_t> input, std::span<std::uint8_t> output) {
  uLongf size = output.size();
  return compress2(output.data(), &size, input.data(), input.size(), level) == Z_OK ? size : 0;
}

bool inflate_block(std::span<const std::uint8_t> input, std::span<std::uint8_t> output) {
  uLongf size = output.size();
  return uncompress(output.data(), &size, input.data(), input.size()) == Z_OK && size == output.size();
}

}  // namespace pyrblur::io
