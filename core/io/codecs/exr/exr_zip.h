#pragma once

#include <ImfHeader.h>

#include "core/io/codecs/description.h"

namespace pyrblur::io {

// The chunks of ZIP and ZIPS scan lines, through libdeflate, which is several times as fast as the zlib that
// OpenEXR 3.1 uses. Also uncompressed ones, for each of which OpenEXR would wake a thread. Safe to share
// between threads.
class ZipChunks {
 public:
  static bool can_code(const Imf::Header& header);
  ZipChunks(const Imf::Header& header, const Description& part, std::optional<int> level = {});

  void decode(std::string_view chunk, int rows, std::byte* pixels) const;
  Bytes encode(const std::byte* pixels, int rows) const;

 private:
  // One channel of one row: interleaved in our rows, but a run of its own in the file.
  struct Plane {
    std::size_t offset;
    std::size_t sample_bytes;
  };
  template <class Visit>
  void for_each_plane(int rows, const Visit& visit) const;

  std::vector<Plane> planes_;  // in the file's order
  std::size_t pixel_bytes_;
  int width_;
  int level_;
  bool is_plain_;
};

}  // namespace pyrblur::io
