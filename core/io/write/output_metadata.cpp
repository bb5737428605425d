#include "core/io/write/output_metadata.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes.h"
#include "core/io/libraries.h"
#include "core/io/metadata/embedded_pictures.h"
#include "core/io/metadata/exif.h"
#include "core/io/modules.h"
#include "core/io/read/channels.h"
#include "core/io/write/lost_metadata.h"

namespace pyrblur::io {
namespace {

// A record is a mark, a type of two bytes, a size and a value. A size from 0x8000 up counts the bytes of the
// real one.
Bytes without_previews(std::string_view iptc) {
  constexpr std::uint64_t kPreviewFormat = 0x2c8;
  constexpr std::uint64_t kPreviewData = 0x2ca;
  constexpr std::uint64_t kLongSize = 0x8000;
  Bytes kept;
  while (iptc.size() >= 5 && iptc[0] == '\x1c') {
    const std::uint64_t type = load_number(iptc, 1, 2);
    std::uint64_t size = load_number(iptc, 3, 2);
    if (size >= kLongSize && size - kLongSize <= std::min<std::size_t>(4, iptc.size() - 5))
      size = size - kLongSize + load_number(iptc, 5, size - kLongSize);
    const std::string_view record = iptc.substr(0, 5 + size);
    if ((type < kPreviewFormat || type > kPreviewData) && !holds_picture(record.substr(5))) kept += record;
    iptc.remove_prefix(record.size());
  }
  return holds_picture(iptc) ? kept : kept.append(iptc);
}

void remove_pictures(Metadata& metadata, XmpChanges changes, Warnings& warnings) {
  remove_exif_thumbnails(metadata.exif);
  metadata.iptc = without_previews(metadata.iptc);
  std::erase_if(metadata.attributes, [](const auto& attribute) {
    const auto* text = std::get_if<std::string>(&attribute.second);
    return text != nullptr && holds_picture(*text);
  });
  if (metadata.xmp.empty()) return;
  const std::optional<Bytes> xmp = direct_module().revise_xmp(metadata.xmp, changes);
  if (!xmp)
    warnings.emplace_back(
        "the XMP is too damaged to take a picture or an orientation out of it, so it is left out");
  metadata.xmp = xmp.value_or(Bytes());
}

// A picture keeps its size on paper.
void follow_size(Description& part) {
  const PerAxis<double> scale = part.placement.scale;
  Metadata& metadata = part.metadata;
  if (auto& dots = metadata.dots_per_inch)
    dots = plausible_resolution((*dots)[0] / scale.x, (*dots)[1] / scale.y);
  set_exif_size(metadata.exif, {part.display.width, part.display.height}, scale);
  metadata.attributes.erase("Exif:PixelXDimension");
  metadata.attributes.erase("Exif:PixelYDimension");
}

void follow_colour(Description& part) {
  const ColourTag& tag = part.colour;
  set_exif_colour_space(part.metadata.exif, tag.transfer == Transfer::srgb && !tag.has_own_primaries());
  part.metadata.attributes.erase("Exif:ColorSpace");
}

bool has_attribute(const Metadata& metadata, bool (*is_wanted)(std::string_view)) {
  return std::any_of(metadata.attributes.begin(), metadata.attributes.end(),
                     [&](const auto& attribute) { return is_wanted(attribute.first); });
}

// OpenImageIO is loaded only if there is something to translate.
void translate(Metadata& metadata, int orientation, const FileFormat& format, Warnings& warnings) {
  const auto attempt = [&](void (GeneralModule::*translation)(Metadata&) const) {
    if (is_left_out("oiio")) {
      warnings.emplace_back(fmt::format("{} output lacks the camera's metadata, because {}", format.label,
                                        left_out_message("oiio")),
                            Remedy::strip_metadata);
      return;
    }
    const GeneralModule& module = general_module();
    try {
      (module.*translation)(metadata);
    } catch (const Error&) {
      warnings.emplace_back(
          fmt::format("OpenImageIO fails on the camera's metadata, so {} output lacks it", format.label));
    }
  };
  if (!format.has(kBlocks)) {
    if (format.has(kAttributes) && metadata.has_blocks()) attempt(&GeneralModule::blocks_to_attributes);
  } else if (metadata.exif.empty() &&
             has_attribute(metadata, format.has(kAttributes) ? is_camera_attribute : is_standard_attribute)) {
    metadata.attributes["Orientation"] = std::vector{orientation};
    attempt(&GeneralModule::attributes_to_blocks);
  }
  metadata.attributes.erase("Orientation");
}

// EXIF and XMP each get one marker of 64 KB, less its label.
void fit_jpeg_markers(Metadata& metadata, int orientation, Warnings& warnings) {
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
                    Warnings& warnings) {
  Description& stored = output.stored;
  stored.name = input.stored.name;
  stored.orientation = output.turn_upright ? 1 : input.stored.orientation;
  stored.frame_seconds = input.stored.frame_seconds;
  stored.plays = input.stored.plays;
  stored.is_lossy = input.stored.is_lossy;
  stored.notes = output.layout.picture.notes;
  if (output.layout.picture.values == Picture::Values::differences) {
    if (!output.stores_integers()) {
      stored.notes.insert(kDifferencesNote);
    } else if (is_labelled_as_differences(input.stored)) {
      // Another program may have kept the label on a picture that is no longer differences.
      warnings.emplace_back("it is labelled as the differences that highpass makes, so 0 becomes middle grey",
                            Remedy::read_as_light);
    }
  }
  stored.native = input.stored.native;
  if (target.options.strip) return;

  const bool is_resized = stored.display != input.stored.display;
  const ColourTag& before = input.colour.tag;
  const bool is_converted =
      !resemble(stored.colour.primaries.value_or(kSrgbPrimaries), input.colour.primaries()) ||
      before.is_hdr() != stored.colour.is_hdr() || target.options.space;
  Metadata& metadata = stored.metadata = input.stored.metadata;
  remove_pictures(metadata,
                  {.is_upright = output.turn_upright || input.stored.was_turned,
                   .is_resized = is_resized,
                   .is_converted = is_converted},
                  warnings);
  if (is_converted) follow_colour(stored);
  if (is_resized) follow_size(stored);
  if (const std::vector<std::string> lost = lost_metadata(metadata, target); !lost.empty()) {
    warnings.emplace_back(
        fmt::format("{} output cannot keep this metadata: {}", target.format.label, list_names(lost)),
        Remedy::strip_metadata);
  }
  set_exif_orientation(metadata.exif, stored.orientation);
  if (!target.same_format()) translate(metadata, stored.orientation, target.format, warnings);
  if (target.format.name != "jpeg") return;
  if (exif_orientation(metadata.exif) != stored.orientation)
    metadata.exif = exif_with_orientation(stored.orientation, metadata.exif);
  fit_jpeg_markers(metadata, stored.orientation, warnings);
}

}  // namespace pyrblur::io
