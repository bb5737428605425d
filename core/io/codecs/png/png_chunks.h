#pragma once

#include <vector>

#include "core/image/window.h"
#include "core/io/codecs/file.h"

// libpng needs the metadata to come before the pixels, and does not support animation. So libpng is given
// streams that are reassembled from the file's chunks.
namespace pyrblur::io {

// A PNG byte stream that is assembled from ranges of a file and from bytes in memory.
class PngStream {
 public:
  void add(std::string bytes) { pieces_.push_back({0, bytes.size(), std::move(bytes)}); }
  void add(std::uint64_t offset, std::uint64_t size) { pieces_.push_back({offset, size}); }
  // Reads the next `count` bytes of the stream.
  void read(File& file, unsigned char* bytes, std::size_t count);

 private:
  struct Piece {
    std::uint64_t offset;
    std::uint64_t size;
    std::string bytes;  // This is used if the piece does not come from the file.
  };
  std::vector<Piece> pieces_;
  std::size_t piece_ = 0;
  std::uint64_t done_ = 0;  // This many bytes of the current piece have been read.
};

struct PngFrame {
  Window area;
  double seconds = 0;
  int disposal = 0;
  bool blends = false;
  PngStream stream;  // This is the frame as a still PNG of its own. Its chunks do not have valid checksums.
};

struct PngContents {
  PngStream still;
  std::vector<PngFrame> frames;
  int plays = 0;
};

// Indexes the chunks of the PNG that starts at the current position of `file`. Throws Error if pixel data is
// missing.
PngContents index_png(File& file);

}  // namespace pyrblur::io
