#include "core/io/colour.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/modules.h"

namespace pyrblur::io {
namespace {

bool resembles(const std::vector<float>& samples, const Curve& curve) {
  // Profiles round their curves to 16 bits, or to a table of a few dozen points.
  constexpr double kTolerance = 4e-4;
  constexpr std::size_t kStep = 13;
  const auto last = static_cast<double>(samples.size() - 1);
  for (std::size_t i = 0; i < samples.size(); i += kStep) {
    if (std::abs(samples[i] - curve.to_linear(static_cast<double>(i) / last)) > kTolerance) return false;
  }
  return true;
}

double gamma_through(double stored, double linear) { return std::log(linear) / std::log(stored); }

// Curves with a formula convert faster, and more exactly in the shadows.
Curve curve_from(std::vector<float> samples) {
  const std::size_t middle = samples.size() / 2;
  const double gamma =
      gamma_through(static_cast<double>(middle) / static_cast<double>(samples.size() - 1), samples[middle]);
  if (resembles(samples, Curve())) return {};
  if (resembles(samples, Curve::srgb())) return Curve::srgb();
  if (gamma > 0.1 && gamma < 10 && resembles(samples, Curve::gamma(gamma))) return Curve::gamma(gamma);
  return Curve::sampled(std::move(samples));
}

std::vector<Curve> curves_with_transform(const Curve& curve,
                                         const std::shared_ptr<const ColourTransform>& transform) {
  return {curve.with_transform(transform, 0), curve.with_transform(transform, 1),
          curve.with_transform(transform, 2)};
}

// Tables cannot be undone exactly. So a blur works through the curves that come nearest, and the tables are
// applied only for what leaves the profile behind.
void use_tables(const RgbFunction& to_light, const ReadOptions& options, ColourCoding& coding) {
  if (options.purpose != ReadOptions::Purpose::copy && !options.encoded) {
    coding.curves =
        curves_with_transform({}, std::make_shared<const ColourTransform>(ColourTransform{to_light}));
    coding.tag = {.transfer = Transfer::configured, .primaries = coding.tag.primaries};
    return;
  }
  const auto to_stored = [curve = coding.curves[0]](float* rgb, int pixels) {
    for (int at = 0; at < 3 * pixels; ++at) rgb[at] = static_cast<float>(curve.to_stored(rgb[at]));
  };
  coding.correction = then(to_stored, to_light);
}

void read_profile(int colours, const ReadOptions& options, ColourCoding& coding, Warnings& warnings) {
  IccProfile profile = direct_module().read_profile(coding.tag.icc);
  if (profile.channels != colours) {
    coding.tag.icc.clear();
    warnings.emplace_back("the ICC profile is damaged or does not fit the channels, and is left out");
    return;
  }
  coding.tag.primaries = profile.hdr ? profile.hdr->primaries : profile.primaries;
  coding.tag.transfer = profile.hdr ? profile.hdr->transfer : Transfer::unspecified;
  if (coding.is_float && !coding.tag.covers_floats) return;
  coding.curves = profile.hdr ? curves_of({coding.tag}) : std::vector<Curve>();
  for (auto& samples : profile.curves) coding.curves.push_back(curve_from(std::move(samples)));
  if (profile.to_light && !options.input_space) use_tables(profile.to_light, options, coding);
}

void take_named_space(const NamedSpace& space, ColourCoding& coding) {
  const std::vector<Curve> curves = curves_of(space);
  if (coding.curves != curves || space.tag.primaries) {
    const std::optional<Primaries> primaries =
        space.tag.primaries ? space.tag.primaries : coding.tag.primaries;
    coding.tag = space.tag;
    coding.tag.primaries = primaries;
  }
  coding.curves = curves;
  coding.holds_curve = !space.tag.primaries;
}

}  // namespace

std::vector<Curve> curves_of(const NamedSpace& space) {
  switch (space.tag.transfer) {
    case Transfer::linear:
      return {Curve()};
    case Transfer::rec709:
      return {Curve::rec709()};
    case Transfer::gamma:
      return {Curve::gamma(space.tag.gamma)};
    case Transfer::log:
      return {Curve::film_log()};
    case Transfer::pq:
      return {Curve::pq()};
    case Transfer::hlg:
      return {Curve::hlg(0), Curve::hlg(1), Curve::hlg(2)};
    case Transfer::configured:
      return curves_with_transform({}, space.transform);
    default:
      return {Curve::srgb()};
  }
}

ColourCoding input_colour(const Description& part, int colours, const ReadOptions& options,
                          Warnings& warnings) {
  ColourCoding coding{.tag = part.colour};
  coding.is_float = !is_normalised(part.channels[0].storage) && !part.wide_integers;
  if (!coding.is_float || coding.tag.covers_floats || coding.tag.transfer == Transfer::log)
    coding.curves = curves_of({coding.tag});
  if (!coding.tag.icc.empty()) read_profile(colours, options, coding, warnings);
  if (coding.tag.primaries && !span_colours(*coding.tag.primaries)) {
    coding.tag.primaries.reset();
    warnings.emplace_back("its primaries describe no colour space, and are taken as sRGB's");
  }
  if (coding.is_float && !coding.tag.primaries) coding.tag.primaries = options.unlabelled_primaries;
  // Counts stay counts in any integer output.
  coding.holds_curve = part.physical && coding.tag.transfer == Transfer::linear;

  const bool stays_log =
      coding.tag.transfer == Transfer::log && options.purpose == ReadOptions::Purpose::copy;
  if (options.input_space) {
    take_named_space(*options.input_space, coding);
  } else if (options.encoded || stays_log) {
    coding.curves = {Curve()};
    coding.correction = nullptr;
    coding.as_stored = true;
  }
  return coding;
}

}  // namespace pyrblur::io
