// Implements the whole blocks of deflate.h with libdeflate.
#include <libdeflate.h>

#include <memory>
#include <new>

#include "core/io/codecs/deflate.h"

namespace pyrblur::io {
namespace {

libdeflate_compressor* compressor_for(int level) {
  thread_local std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      nullptr, libdeflate_free_compressor);
  thread_local int current_level = -1;
  if (!compressor || level != current_level)
    compressor.reset(libdeflate_alloc_compressor(current_level = level));
  if (!compressor) throw std::bad_alloc();
  return compressor.get();
}

libdeflate_decompressor* decompressor() {
  thread_local const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)>
      instance(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!instance) throw std::bad_alloc();
  return instance.get();
}

}  // namespace

std::size_t deflate_block(int level, std::span<const std::uint8_t> input, std::span<std::uint8_t> output) {
  return libdeflate_zlib_compress(compressor_for(level), input.data(), input.size(), output.data(),
                                  output.size());
}

bool inflate_block(std::span<const std::uint8_t> input, std::span<std::uint8_t> output) {
  return libdeflate_zlib_decompress(decompressor(), input.data(), input.size(), output.data(), output.size(),
                                    nullptr) == LIBDEFLATE_SUCCESS;
}

}  // namespace pyrblur::io
