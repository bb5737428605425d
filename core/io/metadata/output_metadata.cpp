#include "core/io/metadata/output_metadata.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/metadata/exif.h"
#include "core/io/metadata/lost_metadata.h"
#include "core/io/modules.h"
#include "core/io/read/channels.h"

namespace pyrblur::io {
namespace {

void remove_xmp_thumbnails(Bytes& xmp) {
  for (const std::string element : {"xmp:Thumbnails", "xap:Thumbnails"}) {
    const std::string closing = "</" + element + ">";
    const std::size_t first = xmp.find("<" + element);
    const std::size_t last = xmp.find(closing, first);
    if (last != xmp.npos) xmp.erase(first, last + closing.size() - first);
  }
}

// The value follows the name as ="6" or as >6.
void reset_xmp_orientation(Bytes& xmp) {
  constexpr std::string_view kName = "tiff:Orientation";
  const std::size_t name = xmp.find(kName);
  const std::size_t digit = xmp.find_first_of("12345678", name);
  if (digit != xmp.npos && digit <= name + kName.size() + 2) xmp[digit] = '1';
}

bool has_attribute(const Metadata& metadata, bool (*is_wanted)(std::string_view)) {
  return std::any_of(metadata.attributes.begin(), metadata.attributes.end(),
                     [&](const auto& attribute) { return is_wanted(attribute.first); });
}

// OpenImageIO is loaded only if there is something to translate.
void translate(Metadata& metadata, int orientation, const Format& format) {
  if (!format.has(kBlocks)) {
    if (format.has(kAttributes) && metadata.has_blocks()) general_module().blocks_to_attributes(metadata);
  } else if (metadata.exif.empty() &&
             has_attribute(metadata, format.has(kAttributes) ? is_camera_attribute : is_standard_attribute)) {
    metadata.attributes["Orientation"] = std::vector{orientation};
    general_module().attributes_to_blocks(metadata);
  }
  metadata.attributes.erase("Orientation");
}

// EXIF and XMP each get one marker of 64 KB, less its label.
void fit_jpeg_markers(Metadata& metadata, int orientation, std::vector<std::string>& warnings) {
  constexpr std::size_t kMostExifBytes = 65527;
  constexpr std::size_t kMostXmpBytes = 65504;
  if (metadata.exif.size() > kMostExifBytes) {
    metadata.exif = exif_with_orientation(orientation);
    warnings.emplace_back("JPEG cannot hold more than 64 KB of EXIF, so only the orientation is kept");
  }
  if (metadata.xmp.size() > kMostXmpBytes) {
    metadata.xmp.clear();
    warnings.emplace_back("JPEG cannot hold more than 64 KB of XMP, so it is left out");
  }
}

}  // namespace

void carry_metadata(const InputPart& input, const OutputTarget& target, OutputPart& output,
                    std::vector<std::string>& warnings) {
  Description& stored = output.stored;
  stored.name = input.stored.name;
  stored.orientation = output.turn_upright ? 1 : input.stored.orientation;
  stored.frame_milliseconds = input.stored.frame_milliseconds;
  stored.plays = input.stored.plays;
  stored.is_lossy = input.stored.is_lossy;
  stored.notes = output.layout.notes;
  stored.native = input.stored.native;
  if (target.options.strip) return;

  Metadata& metadata = stored.metadata = input.stored.metadata;
  if (const std::vector<std::string> lost = lost_metadata(metadata, target); !lost.empty()) {
    warnings.push_back(fmt::format("{} output cannot keep this metadata: {}; --strip silences this",
                                   target.format.label, list_names(lost)));
  }
  remove_exif_thumbnails(metadata.exif);
  remove_xmp_thumbnails(metadata.xmp);
  set_exif_orientation(metadata.exif, stored.orientation);
  if (output.turn_upright) reset_xmp_orientation(metadata.xmp);
  if (!target.same_format()) translate(metadata, stored.orientation, target.format);
  if (target.format.name != "jpeg") return;
  if (exif_orientation(metadata.exif) != stored.orientation)
    metadata.exif = exif_with_orientation(stored.orientation, metadata.exif);
  fit_jpeg_markers(metadata, stored.orientation, warnings);
}

}  // namespace pyrblur::io
