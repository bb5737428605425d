#include "core/io/write/output_colour.h"

#include <fmt/format.h>

#include "core/io/modules.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

bool holds_profile(const ColourTarget& target) {
  return target.format.has(kIcc) && target.same_channels && !target.options.strip;
}

// Colour management goes wrong with primaries far outside the visible colours, as ACES2065-1's are.
bool suits_profile(const Primaries& primaries) {
  return primaries[1] > 0 && primaries[3] > 0 && primaries[5] > 0;
}

// Returns whether the output can keep the input's stored values and its colour tag unchanged.
bool can_keep(const ColourCoding& input, const ColourTarget& target) {
  const ColourTag& tag = input.tag;
  const bool is_linear = input.curves[0].is_linear();
  if (input.is_float != target.is_float || (target.is_linear && !is_linear)) return false;
  if (tag.transfer == Transfer::configured)
    return target.same_format && input.curves[0].transform()->from_light;
  if (target.is_float && !is_linear && !tag.covers_floats) return false;
  if (!tag.icc.empty()) return holds_profile(target);
  if (!target.same_format) return false;
  if (!tag.has_own_primaries() && !tag.is_hdr() && (is_linear || !target.is_float)) return true;
  return !target.options.strip &&
         (target.format.has(kPrimaries) || (target.format.has(kCicp) && tag.is_cicp));
}

// Adapts the tag to the output's format, and adds an ICC profile if the format has no other way to declare
// the space. Returns false if the format cannot declare the whole tag.
bool label(ColourTag& tag, const ColourTarget& target) {
  const FileFormat& format = target.format;
  if (target.is_grey || !tag.has_own_primaries()) tag.primaries.reset();
  tag.covers_floats = target.is_float;
  const bool is_assumed =
      tag.transfer == (target.is_float || target.is_linear ? Transfer::linear : Transfer::srgb);
  if (tag.transfer == Transfer::configured) tag.primaries.reset();
  if (tag.transfer == Transfer::configured || (is_assumed && !tag.primaries)) return true;
  if (format.has(kPrimaries)) return is_assumed || (format.has(kLayers) && !interop_id_of(tag).empty());
  // In a PNG, more programs understand an ICC profile than CICP code points.
  tag.is_cicp = format.has(kCicp) && cicp_of(tag) && (tag.is_hdr() || format.name != "png");
  // JPEG XL takes any primaries and any gamma.
  if (tag.is_cicp || (format.name == "jxl" && suits_profile(tag.primaries.value_or(kSrgbPrimaries))))
    return true;
  if (!tag.primaries && !tag.is_hdr() && !target.is_float && is_among(format.name, "png dpx targa"))
    return true;
  if (format.has(kIcc) && (is_assumed || !target.is_float) &&
      suits_profile(tag.primaries.value_or(kSrgbPrimaries)))
    tag.icc = direct_module().make_profile(tag, curves_of({tag})[0], target.is_grey);
  if (tag.icc.empty()) tag.primaries.reset();
  return !tag.icc.empty();
}

// Returns the coding for values that are not linear light, and so cannot be converted to another space.
ColourCoding passed_through(const ColourCoding& input, const ColourTarget& target, Warnings& warnings) {
  if (target.options.space)
    throw Error("its values are worked on as they are stored, so they have no colour space to convert");
  ColourCoding output{.tag = input.tag, .is_float = target.is_float, .as_stored = true};
  ColourTag& tag = output.tag;
  if (!holds_profile(target)) tag.icc.clear();
  const bool says_primaries =
      target.format.has(kPrimaries) || (target.same_format && target.format.has(kCicp));
  if (!tag.icc.empty() || (says_primaries && !target.options.strip)) return output;
  tag.is_cicp = target.format.has(kCicp) && tag.is_hdr() && !target.options.strip;
  if (tag.is_cicp) return output;
  if ((tag.has_own_primaries() && !target.is_grey) || tag.is_hdr()) {
    warnings.emplace_back(fmt::format("the colours are not sRGB's, and will look different because {}",
                                      target.options.strip
                                          ? "what says so is stripped"
                                          : fmt::format("{} cannot say so", target.format.label)));
  }
  tag.primaries.reset();
  if (tag.is_hdr()) tag.transfer = Transfer::unspecified;
  return output;
}

// Returns the output's colour space when the user names none, and sets `labelled` to the tag that the file
// gets.
NamedSpace default_space(const ColourCoding& input, const Picture& picture, const ColourTarget& target,
                         ColourTag& labelled) {
  NamedSpace space{
      {target.is_float || target.is_linear ? Transfer::linear : Transfer::srgb, 1, picture.primaries}};
  const bool is_integer = !input.is_float && space.tag.transfer == Transfer::srgb;
  const bool holds_curve =
      input.holds_curve && !picture.is_rendered && input.tag.transfer != Transfer::unspecified;
  if (is_integer && (holds_curve || keeps_hdr_curve(input, picture, target.format, target.options))) {
    space.tag.transfer = input.tag.transfer;
    space.tag.gamma = input.tag.gamma;
  }
  labelled = space.tag;
  if (space.tag.has_own_primaries() && !target.options.strip && label(labelled, target)) return space;
  space.tag.primaries = kSrgbPrimaries;
  labelled = space.tag;
  // No profile is made for a curve that was only assumed, or for the linear curve of measured counts.
  if (holds_curve) {
    labelled.primaries.reset();
  } else {
    label(labelled, target);
  }
  return space;
}

// Returns the curves of `space`, with `conversion` applied before them.
std::vector<Curve> curves_after(const RgbFunction& conversion, bool is_linear, const NamedSpace& space) {
  std::vector<Curve> curves = curves_of(space);
  if (!conversion) return curves;
  const Curve first = curves[0];
  const auto transform = std::make_shared<const ColourTransform>(
      ColourTransform{nullptr, then(conversion, first.transform() ? first.transform()->from_light : nullptr),
                      is_linear && !first.transform()});
  return {first.with_transform(transform, 0), first.with_transform(transform, 1),
          first.with_transform(transform, 2)};
}

}  // namespace

bool keeps_hdr_curve(const ColourCoding& input, const Picture& picture, const FileFormat& format,
                     const WriteOptions& options) {
  return input.tag.is_hdr() && !picture.is_rendered && !options.space && !options.strip && format.has(kCicp);
}

ColourCoding output_colour(const ColourCoding& input, const Picture& picture, const ColourTarget& target,
                           Warnings& warnings) {
  if (picture.values == Picture::Values::displayed) return passed_through({}, target, warnings);
  if (picture.values != Picture::Values::light) return passed_through(input, target, warnings);
  const std::optional<NamedSpace>& named = target.options.space;
  if (!named && !picture.is_rendered && can_keep(input, target)) return input;

  ColourCoding output{.is_float = target.is_float};
  const NamedSpace space = named ? *named : default_space(input, picture, target, output.tag);
  if (named) output.tag = named->tag;
  if (named && !label(output.tag, target)) {
    warnings.emplace_back(
        fmt::format("this {} output cannot name its colour space, so other programs will have to be told",
                    target.format.label));
  }
  const RgbFunction correction = picture.is_rendered ? nullptr : input.correction;
  const RgbFunction matrix =
      target.is_grey ? nullptr
                     : primaries_conversion(picture.primaries, space.tag.primaries.value_or(kSrgbPrimaries));
  output.curves = curves_after(then(correction, matrix), !correction, space);
  return output;
}

}  // namespace pyrblur::io
