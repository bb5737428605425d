#pragma once

#include <bit>
#include <cstdint>
#include <functional>

#include "core/io/codecs/description.h"

// The tag directories that TIFF files and EXIF blocks share, read and written without knowing their tags.
namespace pyrblur::io {

struct TiffField {
  int type = 0;
  Bytes values;  // little-endian
};

// The field's values in another byte order.
Bytes reordered(const TiffField& field, std::endian order);

struct TiffDirectory {
  std::map<int, TiffField> fields;
  std::vector<TiffDirectory> children;  // EXIF, GPS and interoperability
  int tag = 0;                          // that points to a child
  std::uint64_t next = 0;

  // The offset of the entry that holds `next`, as last read or written.
  std::uint64_t link = 0;
};

struct TiffLayout {
  std::endian order = std::endian::little;
  bool is_big = false;  // BigTIFF

  std::size_t offset_bytes() const { return is_big ? 8 : 4; }
  // Where the header keeps the offset of the first directory.
  std::uint64_t first_link() const { return offset_bytes(); }
};

class TiffParser {
 public:
  // Gives the bytes at an offset; fewer than asked for at the end.
  using Fetch = std::function<Bytes(std::uint64_t offset, std::size_t count)>;

  // Both throw Error on damage, except to a single field or child, which is left out.
  explicit TiffParser(Fetch fetch);
  TiffDirectory directory(std::uint64_t offset, int depth = 0);

  const TiffLayout& layout() const { return layout_; }
  std::uint64_t first_directory() const { return first_directory_; }

 private:
  void add_entry(std::string_view entry, int depth, TiffDirectory& to);

  Fetch fetch_;
  TiffLayout layout_;
  std::uint64_t first_directory_;
  std::size_t budget_ = 0;  // for the values of a directory and its children
};

// The directory, then its long values and its children, for an even `offset` in the file. Sets its link.
Bytes serialise(TiffDirectory& directory, std::uint64_t offset, const TiffLayout& layout);

// The first directory of an EXIF block; empty if the block is damaged.
TiffDirectory parse_exif(const Bytes& exif);
Bytes make_exif(TiffDirectory directory);

}  // namespace pyrblur::io
