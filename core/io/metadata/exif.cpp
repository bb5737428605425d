#include "core/io/metadata/exif.h"

#include "core/io/codecs/bytes.h"
#include "core/io/metadata/tiff_directory.h"

namespace pyrblur::io {
namespace {

constexpr int kShort = 3;
constexpr int kStripOffset = 273;
constexpr int kOrientation = 274;
constexpr int kStripBytes = 279;
constexpr int kJpegOffset = 513;
constexpr int kJpegBytes = 514;
constexpr std::size_t kEntryBytes = 12;

// Throws Error where the block is damaged.
struct ExifView {
  const Bytes& bytes;
  std::endian order = bytes.starts_with("MM") ? std::endian::big : std::endian::little;

  std::size_t number(std::size_t offset, std::size_t size) const {
    return load_number(bytes, offset, size, order);
  }
  std::size_t first_directory() const { return number(4, 4); }
  // Where a directory keeps the offset of the next.
  std::size_t link_of(std::size_t directory) const {
    return directory + 2 + number(directory, 2) * kEntryBytes;
  }

  struct Field {
    std::size_t offset = 0;
    std::size_t size = 0;  // 0 if the tag is missing
    std::size_t value = 0;
  };
  Field find(std::size_t directory, std::size_t tag) const {
    for (std::size_t entry = directory + 2; entry < link_of(directory); entry += kEntryBytes) {
      if (number(entry, 2) != tag || number(entry + 4, 4) != 1) continue;
      const std::size_t size = number(entry + 2, 2) == kShort ? 2 : 4;
      return {entry + 8, size, number(entry + 8, size)};
    }
    return {};
  }
};

void wipe(Bytes& exif, std::size_t offset, std::size_t size) {
  if (offset < 8 || offset >= exif.size() || size == 0) return;
  if (size >= exif.size() - offset) return exif.resize(offset);
  exif.replace(offset, size, size, '\0');
}

void unlink_thumbnail(Bytes& exif) {
  const ExifView view{exif};
  const std::size_t link = view.link_of(view.first_directory());
  const std::size_t thumbnail = view.number(link, 4);
  if (thumbnail == 0) return;
  exif.replace(link, 4, 4, '\0');
  const bool is_jpeg = view.find(thumbnail, kJpegOffset).size > 0;
  wipe(exif, view.find(thumbnail, is_jpeg ? kJpegOffset : kStripOffset).value,
       view.find(thumbnail, is_jpeg ? kJpegBytes : kStripBytes).value);
}

void wipe_embedded_jpegs(Bytes& exif) {
  constexpr std::string_view kStart = "\xff\xd8\xff";
  constexpr std::string_view kFirstMarkers = "\xdb\xc4\xe0\xe1";
  for (std::size_t at = exif.find(kStart); at != exif.npos; at = exif.find(kStart, at + 1)) {
    const std::size_t end = exif.find("\xff\xd9", exif.find("\xff\xda", at));
    if (end != exif.npos && kFirstMarkers.find(exif[at + kStart.size()]) != exif.npos)
      wipe(exif, at, end + 2 - at);
  }
}

ExifView::Field orientation_field(const Bytes& exif) {
  if (exif.empty()) return {};
  try {
    const ExifView view{exif};
    return view.find(view.first_directory(), kOrientation);
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

int exif_orientation(const Bytes& exif) {
  const std::size_t value = orientation_field(exif).value;
  return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
}

void set_exif_orientation(Bytes& exif, int orientation) {
  const ExifView::Field field = orientation_field(exif);
  exif.replace(field.offset, field.size, number_bytes(orientation, field.size, ExifView{exif}.order));
}

Bytes exif_with_orientation(int orientation, const Bytes& exif) {
  TiffDirectory directory = parse_exif(exif);
  directory.fields[kOrientation] = {kShort, number_bytes(orientation, 2, std::endian::little)};
  return make_exif(std::move(directory));
}

void remove_exif_thumbnails(Bytes& exif) {
  if (exif.empty()) return;
  try {
    unlink_thumbnail(exif);
  } catch (const Error&) {
    // The search below needs no directory.
  }
  wipe_embedded_jpegs(exif);
}

}  // namespace pyrblur::io
