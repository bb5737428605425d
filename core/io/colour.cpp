#include "core/io/colour.h"

#include <fmt/core.h>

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

Curve curve_from(const ColourTag& tag) {
  switch (tag.transfer) {
    case Transfer::linear:
      return {};
    case Transfer::rec709:
      return Curve::rec709();
    case Transfer::gamma:
      return tag.gamma == 1 ? Curve() : Curve::gamma(tag.gamma);
    default:
      return Curve::srgb();
  }
}

void retag(ColourTag& tag, const Curve& curve) {
  tag.icc.clear();
  tag.gamma = gamma_through(0.5, curve.to_linear(0.5));
  tag.transfer = curve.is_linear()          ? Transfer::linear
                 : curve == Curve::srgb()   ? Transfer::srgb
                 : curve == Curve::rec709() ? Transfer::rec709
                                            : Transfer::gamma;
}

bool has_own_primaries(const ColourTag& tag) {
  return tag.primaries && !std::equal(kSrgbPrimaries.begin(), kSrgbPrimaries.end(), tag.primaries->begin(),
                                      [](double a, double b) { return std::abs(a - b) < 0.003; });
}

// Says what the primaries are in whatever way the format has.
void tag_primaries(ColourCoding& output, const ColourTarget& target, Warnings& warnings) {
  ColourTag& tag = output.tag;
  if (!tag.icc.empty() || !target.is_rgb || !has_own_primaries(tag)) return;
  if (target.format.has(kPrimaries)) return;
  const bool is_standard = output.curves[0].is_linear() || output.curves[0] == Curve::srgb();
  if (target.format.name == "png" && (tag.transfer == Transfer::gamma || target.same_format) && !target.strip)
    return;
  if (target.format.has(kIcc) && !target.strip && is_standard && !output.as_stored) {
    tag.icc = direct_module().make_profile(*tag.primaries, output.curves[0].is_linear());
  }
  tag.primaries.reset();
  if (!tag.icc.empty()) return;
  warnings.emplace_back(fmt::format(
      "the colours are not sRGB's, and will look different because {}",
      target.strip ? "what says so is stripped" : fmt::format("{} cannot say so", target.format.label)));
}

}  // namespace

ColourCoding input_colour(const Description& part, int colours, const ReadOptions& options,
                          Warnings& warnings) {
  ColourCoding coding{.tag = part.colour};
  coding.is_float = !is_normalised(part.channels[0].storage) && !part.wide_integers;
  if (!coding.is_float) coding.curves = {curve_from(coding.tag)};

  if (!coding.tag.icc.empty()) {
    IccProfile profile = direct_module().read_profile(coding.tag.icc);
    if (profile.channels == colours) {
      coding.tag.primaries = profile.primaries;
      if (!coding.is_float && !profile.curves.empty()) {
        coding.curves.clear();
        for (auto& samples : profile.curves) coding.curves.push_back(curve_from(std::move(samples)));
      }
    } else {
      coding.tag.icc.clear();
      warnings.emplace_back("the ICC profile is damaged or does not fit the channels, and is left out");
    }
  }

  if (options.input_space) {
    if (coding.curves != std::vector{*options.input_space}) retag(coding.tag, *options.input_space);
    coding.curves = {*options.input_space};
    coding.overridden = true;
  } else if (options.encoded || coding.tag.transfer == Transfer::log) {
    coding.curves = {Curve()};
    coding.as_stored = true;
  }
  return coding;
}

ColourCoding output_colour(const ColourCoding& input, const ColourTarget& target, Warnings& warnings) {
  const bool has_profile = !input.tag.icc.empty();
  const bool holds_profile = target.format.has(kIcc) && target.same_channels && !target.strip;
  const bool holds_tag = has_profile ? holds_profile : target.same_format;
  const bool same_kind = input.is_float == target.is_float;
  const bool keeps_curves =
      target.is_float || target.is_linear ? input.curves[0].is_linear() : holds_tag || input.overridden;

  ColourCoding output = input;
  output.is_float = target.is_float;
  if (!input.as_stored && !(same_kind && keeps_curves)) {
    output.curves = {target.is_float || target.is_linear ? Curve() : Curve::srgb()};
    retag(output.tag, output.curves[0]);
  }
  if (!holds_profile) output.tag.icc.clear();
  if (has_profile && !target.format.has(kIcc | kLayers) && !target.strip && !has_own_primaries(input.tag)) {
    warnings.emplace_back(
        fmt::format("{} cannot hold the ICC profile; the output is sRGB", target.format.label));
  }
  if (has_profile && !has_own_primaries(output.tag)) output.tag.primaries.reset();
  tag_primaries(output, target, warnings);
  return output;
}

}  // namespace pyrblur::io
