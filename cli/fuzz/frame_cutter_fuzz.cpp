#include <algorithm>

#include "cli/fuzz/fuzz.h"
#include "core/error.h"
#include "core/io/read/frame_cutter.h"

namespace pyrblur::cli {
namespace {

// The pictures before the end or the first error, if the pipe gives `chunk` bytes at a time.
std::vector<std::string> pictures_of(std::string_view bytes, std::size_t chunk) {
  io::ByteStream stream([&](std::span<char> buffer) {
    const std::size_t count = bytes.copy(buffer.data(), std::min(chunk, buffer.size()));
    bytes.remove_prefix(count);
    return count;
  });
  io::FrameCutter cutter(stream);
  std::vector<std::string> pictures;
  try {
    for (std::string picture; cutter.next([&](std::string_view piece) { picture += piece; }); picture.clear())
      pictures.push_back(picture);
  } catch (const Error&) {
    return pictures;
  }
  return pictures;
}

}  // namespace

void fuzz(std::string_view input) {
  const std::vector<std::string> pictures = pictures_of(input, input.size());
  require(pictures == pictures_of(input, 1));
  for (const std::string& picture : pictures) require(input.find(picture) != std::string_view::npos);
}

}  // namespace pyrblur::cli
