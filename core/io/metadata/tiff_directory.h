#pragma once

#include <bit>
#include <cstdint>
#include <functional>

#include "core/io/codecs/description.h"

// The tag directories that TIFF files and EXIF blocks share, read and written without knowing their tags.
namespace pyrblur::io {

struct TiffField {
  int type = 0;
  Bytes values;              // little-endian
  std::uint64_t offset = 0;  // where they were read from

  std::size_t count() const;
  // Of a field of whole numbers; 0 if it has too few.
  std::uint64_t number(std::size_t index = 0) const;
};

// The tags that are used by name outside the TIFF codec.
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
  // The end of all that has been read.
  std::uint64_t furthest() const { return furthest_; }

 private:
  Bytes fetch(std::uint64_t offset, std::size_t count);
  void add_entry(std::string_view entry, std::uint64_t offset, int depth, TiffDirectory& to);

  Fetch fetch_;
  TiffLayout layout_;
  std::uint64_t first_directory_;
  std::uint64_t furthest_ = 0;
  std::size_t budget_ = 0;  // for the values of a directory and its children
};

// The directory, then its long values and its children, for an even `offset` in the file. Sets its link.
Bytes serialise(TiffDirectory& directory, std::uint64_t offset, const TiffLayout& layout);

// The first directory of an EXIF block, or the one at `offset`; empty if it is damaged.
TiffDirectory parse_exif(const Bytes& exif, std::uint64_t offset = 0);
Bytes make_exif(TiffDirectory directory);

}  // namespace pyrblur::io
