#include "core/io/metadata/exif.h"

#include <cmath>

#include "core/io/bytes.h"
#include "core/io/metadata/embedded_pictures.h"
#include "core/io/metadata/tiff_directory.h"

namespace pyrblur::io {
namespace {

constexpr int kShortType = 3;
constexpr int kLongType = 4;
constexpr int kRational = 5;
constexpr std::size_t kHeaderBytes = 8;

std::endian order_of(const Bytes& exif) {
  return exif.starts_with("MM") ? std::endian::big : std::endian::little;
}

// If the field is one whole number, and has room for this one.
void overwrite(Bytes& exif, const TiffField& field, std::uint32_t value) {
  if (field.count() == 1 && (field.type == kLongType || (field.type == kShortType && value <= UINT16_MAX)))
    exif.replace(field.offset, field.values.size(), number_bytes(value, field.values.size(), order_of(exif)));
}

void scale_fraction(Bytes& exif, const TiffField& field, double scale) {
  constexpr std::uint32_t kDenominator = 10000;
  if (field.type != kRational || field.count() != 1 || scale == 1) return;
  const auto term = [&](int index) {
    return static_cast<double>(load_number(field.values, 4 * index, 4, std::endian::little));
  };
  const double numerator = std::round(term(0) / term(1) * scale * kDenominator);
  if (!(numerator <= UINT32_MAX)) return;
  exif.replace(field.offset, 8,
               number_bytes(static_cast<std::uint32_t>(numerator), 4, order_of(exif)) +
                   number_bytes(kDenominator, 4, order_of(exif)));
}

void wipe(Bytes& exif, std::size_t offset, std::size_t size) {
  if (offset < kHeaderBytes || offset >= exif.size() || size == 0) return;
  if (size >= exif.size() - offset) return exif.resize(offset);
  exif.replace(offset, size, size, '\0');
}

// The directories after the first are thumbnails.
void unlink_thumbnails(Bytes& exif) {
  constexpr int kMostThumbnails = 8;
  const Bytes original = exif;
  TiffDirectory directory = parse_exif(original);
  if (directory.next != 0) exif.replace(directory.link, 4, 4, '\0');
  for (int count = 0; directory.next != 0 && count < kMostThumbnails; ++count) {
    directory = parse_exif(original, directory.next);
    auto& fields = directory.fields;
    wipe(exif, fields[tag::kThumbnailOffset].number(), fields[tag::kThumbnailBytes].number());
    for (std::size_t strip = 0; strip < fields[tag::kStripOffsets].count(); ++strip)
      wipe(exif, fields[tag::kStripOffsets].number(strip), fields[tag::kStripBytes].number(strip));
  }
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

void wipe_fields_with_pictures(Bytes& exif, const TiffDirectory& directory) {
  for (const auto& [number, field] : directory.fields) {
    // Several makers begin their notes as a TIFF file begins.
    const std::string_view values =
        std::string_view(field.values).substr(number == tag::kMakerNote && !field.values.empty() ? 1 : 0);
    if (holds_picture(values) && field.offset + field.values.size() <= exif.size())
      exif.replace(field.offset, field.values.size(), field.values.size(), '\0');
  }
  for (const TiffDirectory& child : directory.children) wipe_fields_with_pictures(exif, child);
}

}  // namespace

int exif_orientation(const Bytes& exif) {
  const std::uint64_t value = parse_exif(exif).fields[tag::kOrientation].number();
  return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
}

void set_exif_orientation(Bytes& exif, int orientation) {
  overwrite(exif, parse_exif(exif).fields[tag::kOrientation], orientation);
}

Bytes exif_with_orientation(int orientation, const Bytes& exif) {
  TiffDirectory directory = parse_exif(exif);
  directory.fields[tag::kOrientation] = {kShortType, number_bytes(orientation, 2, std::endian::little)};
  return make_exif(std::move(directory));
}

void set_exif_size(Bytes& exif, PerAxis<int> size, PerAxis<double> scale) {
  TiffDirectory directory = parse_exif(exif);
  overwrite(exif, directory.fields[tag::kWidth], size.x);
  overwrite(exif, directory.fields[tag::kHeight], size.y);
  scale_fraction(exif, directory.fields[tag::kResolutionX], scale.x);
  scale_fraction(exif, directory.fields[tag::kResolutionY], scale.y);
  for (TiffDirectory& child : directory.children) {
    overwrite(exif, child.fields[tag::kExifWidth], size.x);
    overwrite(exif, child.fields[tag::kExifHeight], size.y);
  }
}

void set_exif_colour_space(Bytes& exif, bool is_srgb) {
  constexpr std::uint32_t kSrgb = 1;
  constexpr std::uint32_t kUncalibrated = 0xffff;
  for (TiffDirectory& child : parse_exif(exif).children)
    overwrite(exif, child.fields[tag::kColourSpace], is_srgb ? kSrgb : kUncalibrated);
}

void remove_exif_thumbnails(Bytes& exif) {
  unlink_thumbnails(exif);
  wipe_embedded_jpegs(exif);
  wipe_fields_with_pictures(exif, parse_exif(exif));
}

}  // namespace pyrblur::io
