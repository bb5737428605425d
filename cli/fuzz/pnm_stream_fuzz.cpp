#include <algorithm>

#include "cli/batch/pnm_stream.h"
#include "cli/fuzz/fuzz.h"
#include "core/error.h"

namespace pyrblur::cli {
namespace {

// The frames before the end or the first error, if the pipe gives `chunk` bytes at a time.
std::vector<std::string> frames_of(std::string_view bytes, std::size_t chunk) {
  batch::PnmStream stream([&](std::span<char> buffer) {
    const std::size_t count = bytes.copy(buffer.data(), std::min(chunk, buffer.size()));
    bytes.remove_prefix(count);
    return count;
  });
  std::vector<std::string> frames;
  try {
    for (std::string frame; stream.copy_frame([&](std::string_view piece) { frame += piece; }, ~0ULL);
         frame.clear()) {
      frames.push_back(frame);
    }
  } catch (const Error&) {
    return frames;
  }
  return frames;
}

}  // namespace

void fuzz(std::string_view input) {
  const std::vector<std::string> frames = frames_of(input, input.size());
  require(frames == frames_of(input, 1));
  for (const std::string& frame : frames) {
    require(input.find(frame) != std::string_view::npos);
    require(frames_of(frame, 3) == std::vector{frame});
  }
}

}  // namespace pyrblur::cli
