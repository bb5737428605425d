#pragma once

#include <bit>
#include <cstdint>
#include <functional>

#include "core/io/metadata/description.h"

// This code reads and writes the image file directories (IFDs) that TIFF files and EXIF blocks share. It does
// not need to know what their tags mean.
namespace pyrblur::io {

struct TiffField {
  int type = 0;
  Bytes values;              // The values are kept in little-endian order.
  std::uint64_t offset = 0;  // The values were read from this offset.

  std::size_t count() const;
  // Returns the value at `index` of an integer field, or 0 if the field has too few values.
  std::uint64_t number(std::size_t index = 0) const;
};

// These are the tags that code outside the TIFF codec refers to by name.
namespace tag {
inline constexpr int kWidth = 256;
inline constexpr int kHeight = 257;
inline constexpr int kDocumentName = 269;
inline constexpr int kDescription = 270;
inline constexpr int kStripOffsets = 273;
inline constexpr int kOrientation = 274;
inline constexpr int kStripBytes = 279;
inline constexpr int kResolutionX = 282;
inline constexpr int kResolutionY = 283;
inline constexpr int kResolutionUnit = 296;
inline constexpr int kSoftware = 305;
inline constexpr int kDate = 306;
inline constexpr int kArtist = 315;
inline constexpr int kComputer = 316;
inline constexpr int kThumbnailOffset = 513;
inline constexpr int kThumbnailBytes = 514;
inline constexpr int kChromaPosition = 531;
inline constexpr int kCopyright = 33432;
inline constexpr int kExifDirectory = 34665;
inline constexpr int kGpsDirectory = 34853;
inline constexpr int kExifVersion = 36864;
inline constexpr int kComponents = 37121;
inline constexpr int kImageHistory = 37395;
inline constexpr int kMakerNote = 37500;
inline constexpr int kFlashpixVersion = 40960;
inline constexpr int kColourSpace = 40961;
inline constexpr int kExifWidth = 40962;
inline constexpr int kExifHeight = 40963;
inline constexpr int kInteroperabilityDirectory = 40965;
}  // namespace tag

// Returns the field's values in the byte order `order`.
Bytes reordered(const TiffField& field, std::endian order);

struct TiffDirectory {
  std::map<int, TiffField> fields;
  std::vector<TiffDirectory> children;  // These are the EXIF, GPS and interoperability directories.
  int tag = 0;                          // In a child, this is the parent's tag that points to it.
  std::uint64_t next = 0;

  // This is the file offset at which `next` is stored, as of the last read or write.
  std::uint64_t link = 0;
};

struct TiffLayout {
  std::endian order = std::endian::little;
  bool is_big = false;  // The file is a BigTIFF.

  std::size_t offset_bytes() const { return is_big ? 8 : 4; }
  // Returns the position in the header at which the offset of the first directory is stored.
  std::uint64_t first_link() const { return offset_bytes(); }
};

class TiffParser {
 public:
  // Returns `count` bytes from `offset`, or fewer at the end of the data.
  using Fetch = std::function<Bytes(std::uint64_t offset, std::size_t count)>;

  // The constructor and directory() throw Error if the data is damaged. Damage to a single field or child
  // directory is not an error: that field or child is left out.
  explicit TiffParser(Fetch fetch);
  TiffDirectory directory(std::uint64_t offset, int depth = 0);

  const TiffLayout& layout() const { return layout_; }
  std::uint64_t first_directory() const { return first_directory_; }
  // Returns the offset just past the furthest byte that has been read.
  std::uint64_t furthest() const { return furthest_; }

 private:
  Bytes fetch(std::uint64_t offset, std::size_t count);
  void add_entry(std::string_view entry, std::uint64_t offset, int depth, TiffDirectory& to);

  Fetch fetch_;
  TiffLayout layout_;
  std::uint64_t first_directory_;
  std::uint64_t furthest_ = 0;
  std::size_t budget_ = 0;  // This limits the bytes that the values of a directory and its children may take.
};

// Returns the bytes of the directory, followed by its out-of-line values and its children, laid out for the
// even file position `offset`. Also sets `directory.link`.
Bytes serialise(TiffDirectory& directory, std::uint64_t offset, const TiffLayout& layout);

// Parses the first directory of an EXIF block, or the directory at `offset` if that is not 0. Returns an
// empty directory if the block is damaged.
TiffDirectory parse_exif(const Bytes& exif, std::uint64_t offset = 0);
Bytes make_exif(TiffDirectory directory);

}  // namespace pyrblur::io
