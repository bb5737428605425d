#pragma once

#include <vector>

#include "core/image/window.h"
#include "core/io/codecs/file.h"

// libpng wants metadata before the pixels, and knows nothing of animation. So it is given streams that are
// put together from the file's chunks.
namespace pyrblur::io {

class PngStream {
 public:
  void add(std::string bytes) { pieces_.push_back({0, bytes.size(), std::move(bytes)}); }
  void add(std::uint64_t offset, std::uint64_t size) { pieces_.push_back({offset, size}); }
  // The next bytes.
  void read(File& file, unsigned char* bytes, std::size_t count);

 private:
  struct Piece {
    std::uint64_t offset;
    std::uint64_t size;
    std::string bytes;  // if not from the file
  };
  std::vector<Piece> pieces_;
  std::size_t piece_ = 0;
  std::uint64_t done_ = 0;  // of that piece
};

struct PngFrame {
  Window area;
  double seconds = 0;
  int disposal = 0;
  bool blends = false;
  PngStream stream;  // a still picture of its own, without valid checksums on its chunks
};

struct PngContents {
  PngStream still;
  std::vector<PngFrame> frames;
  int plays = 0;
};

// Of the picture at which `file` stands. Throws Error if pixels are missing.
PngContents index_png(File& file);

}  // namespace pyrblur::io
