#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include "cli/fuzz/fuzz.h"
#include "core/io/codecs/codec.h"

namespace pyrblur::cli {

// Writes `input` to an in-memory file, and calls `open` with the file's name. Then decodes the first few
// parts, skipping any that are large.
inline void decode_all(std::string_view input, const auto& open) {
  constexpr double kMostBytes = 1 << 20;
  constexpr int kMostParts = 8;
  static const int file = memfd_create("input", 0);
  require(ftruncate(file, 0) == 0 && pwrite(file, input.data(), input.size(), 0) == std::ssize(input));
  const std::unique_ptr<io::Decoder> decoder = open("/proc/self/fd/" + std::to_string(file));
  for (int index = 0; index < std::min<int>(decoder->parts.size(), kMostParts); ++index) {
    const io::Description& part = decoder->parts[index];
    const double bytes = 1.0 * part.data.width * part.data.height * part.pixel_bytes();
    if (part.data.width <= 0 || bytes <= 0 || bytes > kMostBytes || part.decoder_bytes > 16 * kMostBytes)
      continue;
    std::vector<std::byte> pixels(part.image_bytes());
    decoder->start(index);
    decoder->read({0, part.data.height}, pixels.data());
  }
}

}  // namespace pyrblur::cli
