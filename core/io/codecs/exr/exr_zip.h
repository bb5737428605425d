#pragma once

#include <ImfHeader.h>

#include "core/io/metadata/description.h"

namespace pyrblur::io {

// Encodes and decodes the scan line chunks of the ZIP and ZIPS compressions through libdeflate, which is
// several times as fast as the zlib that OpenEXR 3.1 uses. It also handles uncompressed chunks, because
// OpenEXR would wake a thread for each of them. A ZipChunks is safe to share between threads.
class ZipChunks {
 public:
  static bool can_code(const Imf::Header& header);
  ZipChunks(const Imf::Header& header, const Description& part, std::optional<int> level = {});

  void decode(std::string_view chunk, int rows, std::byte* pixels) const;
  Bytes encode(const std::byte* pixels, int rows) const;

 private:
  // A plane is one channel of one row. It is interleaved in pyrblur's rows, but contiguous in the file.
  struct Plane {
    std::size_t offset;
    std::size_t sample_bytes;
  };
  template <class Visit>
  void for_each_plane(int rows, const Visit& visit) const;

  std::vector<Plane> planes_;  // The planes are in the file's order.
  std::size_t pixel_bytes_;
  int width_;
  int level_;
  bool is_plain_;
};

}  // namespace pyrblur::io
