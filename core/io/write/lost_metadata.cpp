#include "core/io/write/lost_metadata.h"

#include <algorithm>
#include <set>

#include "core/io/bytes.h"
#include "core/io/metadata/tiff_directory.h"

namespace pyrblur::io {
namespace {

// Dates, software, and what converters note about the format they read.
bool is_routine(std::string_view name) {
  const std::string lower = lower_case(name);
  const std::size_t colon = lower.find(':');
  // ImageMagick repeats a PNG's EXIF as text, in lower case. Cryptomatte's go with their channels.
  return name.starts_with("exif:") || name.starts_with("cryptomatte/") || name == "Creation Time" ||
         (colon != lower.npos &&
          is_among(lower.substr(0, colon), "date icc iccprofile png jpeg tiff openexr bmp gif targa hdr")) ||
         is_among(lower,
                  "compression planarconfig datetime date utcoffset software writer hostcomputer "
                  "documentname orientation gamma "
                  "xresolution yresolution resolutionunit pixelaspectratio framespersecond wrapmodes "
                  "textureformat fovcot exif:imagehistory "
                  "iptc:imagehistory iptc:originatingprogram exif:colorspace");
}

// A writer's signature, or a film header's code that was never filled in.
bool is_filler(std::string_view name, const AttributeValue& value) {
  if (const auto* code = std::get_if<std::vector<int>>(&value); code != nullptr && name.starts_with("smpte:"))
    return !code->empty() && (code->front() == 0 || code->front() == -1);
  const auto* text = std::get_if<std::string>(&value);
  return text != nullptr && (text->empty() || text->starts_with("Lavc") || text->starts_with("CREATOR: ") ||
                             text->starts_with("Created with ") || text->starts_with("Created by "));
}

// More than size, orientation, resolution, versions, dates and software.
bool says_anything(const TiffDirectory& exif) {
  using namespace tag;
  static const std::set<int> routine{kWidth,       kHeight,       kDocumentName,    tag::kOrientation,
                                     kResolutionX, kResolutionY,  kResolutionUnit,  kSoftware,
                                     kDate,        kComputer,     kChromaPosition,  kExifVersion,
                                     kComponents,  kImageHistory, kFlashpixVersion, kColourSpace,
                                     kExifWidth,   kExifHeight};
  const auto is_authored = [](const auto& field) { return !routine.contains(field.first); };
  return std::any_of(exif.fields.begin(), exif.fields.end(), is_authored) ||
         std::any_of(exif.children.begin(), exif.children.end(), says_anything);
}

// More than a version and the program that wrote it. Each record is a mark, a type, a size and a value.
bool iptc_says_anything(std::string_view iptc) {
  constexpr std::uint64_t kVersion = 0x200;
  constexpr std::uint64_t kProgram = 0x241;
  while (iptc.size() >= 5 && iptc[0] == '\x1c') {
    if (const std::uint64_t type = load_number(iptc, 1, 2); type != kVersion && type != kProgram) return true;
    iptc.remove_prefix(std::min<std::size_t>(5 + load_number(iptc, 3, 2), iptc.size()));
  }
  return false;
}

// An EXIF block that exists is not added to.
bool reaches_exif(const std::string& name, const Metadata& source) {
  if (source.exif.empty()) return is_standard_attribute(name);
  const int number = name == "Artist"      ? tag::kArtist
                     : name == "Copyright" ? tag::kCopyright
                                           : tag::kDescription;
  return is_camera_attribute(name) ||
         (is_standard_attribute(name) && parse_exif(source.exif).fields.contains(number));
}

bool is_held(const std::string& name, const Metadata& source, const FileFormat& format) {
  if (format.has(kAnyAttribute) || (format.name == "jpeg" && name == "Comment")) return true;
  if (format.has(kBlocks)) return reaches_exif(name, source);
  if (format.name == "dpx") return is_among(name, "Copyright ImageDescription smpte:TimeCode");
  return format.has(kAttributes) && is_standard_attribute(name);
}

}  // namespace

bool is_camera_attribute(std::string_view name) {
  return !is_routine(name) &&
         (name.starts_with("Exif:") || name.starts_with("GPS:") || name.starts_with("IPTC:") ||
          is_among(name, "Make Model ExposureTime FNumber Keywords"));
}

bool is_standard_attribute(std::string_view name) {
  return is_camera_attribute(name) || is_among(name, "Artist Copyright ImageDescription");
}

std::vector<std::string> lost_metadata(const Metadata& source, const OutputTarget& target) {
  std::vector<std::string> lost = source.left_behind;
  if (target.same_format()) return lost;
  const FileFormat& format = target.format;
  const bool takes_blocks = format.has(kBlocks | kAnyAttribute);
  const bool is_heif = is_among(format.name, "heif avif");
  if (!takes_blocks && !is_heif && says_anything(parse_exif(source.exif))) lost.emplace_back("EXIF");
  if (!source.xmp.empty() && !takes_blocks) lost.emplace_back("XMP");
  if ((!takes_blocks || is_among(format.name, "webp heif avif jxl")) && iptc_says_anything(source.iptc))
    lost.emplace_back("IPTC");
  lost.insert(lost.end(), source.native_only.begin(), source.native_only.end());
  for (const auto& [name, value] : source.attributes) {
    if (!is_routine(name) && !is_filler(name, value) && !is_held(name, source, format)) lost.push_back(name);
  }
  return lost;
}

}  // namespace pyrblur::io
