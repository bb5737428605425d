#include "core/engine/plan/filters.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

#include "core/error.h"

namespace pyrblur {
namespace {

constexpr std::size_t kMaxKernelTaps = 16;
// If the magnitudes of the weights add up to more than this times their sum, repeating the kernel over many
// levels loses all precision.
constexpr double kMaxKernelGain = 2;

KernelWeights normalised(KernelWeights kernel) {
  const double sum = std::accumulate(kernel.begin(), kernel.end(), 0.0);
  for (double& weight : kernel) weight /= sum;
  return kernel;
}

AnalysisFilter repeated(std::string name, KernelWeights kernel) {
  return {std::move(name), {{1, normalised(std::move(kernel))}}};
}

template <class Filter>
std::string names_of(std::span<const Filter> filters) {
  std::string names;
  for (const Filter& filter : filters) names += (names.empty() ? "" : ", ") + filter.name;
  return names;
}

KernelWeights parse_kernel(std::string_view text) {
  const auto refuse = [&](std::string_view cause) {
    return UsageError(fmt::format("the mask '{}' {}", text, cause));
  };
  KernelWeights kernel;
  for (std::size_t from = 0; from <= text.size();) {
    const std::size_t comma = std::min(text.find(',', from), text.size());
    std::string_view word = text.substr(from, comma - from);
    while (word.starts_with(' ')) word.remove_prefix(1);
    while (word.ends_with(' ')) word.remove_suffix(1);
    double weight = 0;
    const auto [end, error] = std::from_chars(word.begin(), word.end(), weight);
    if (error != std::errc{} || end != word.end() || !std::isfinite(weight)) {
      throw refuse("is not a list of numbers such as 13,19,19,13");
    }
    kernel.push_back(weight);
    from = comma + 1;
  }
  if (kernel.size() > kMaxKernelTaps) throw refuse(fmt::format("has more than {} weights", kMaxKernelTaps));
  if (!std::equal(kernel.begin(), kernel.end(), kernel.rbegin()))
    throw refuse("is not symmetric, so it would shift the picture");
  double sum = 0;
  double magnitude = 0;
  for (const double weight : kernel) {
    sum += weight;
    magnitude += std::abs(weight);
  }
  if (!(sum > 0) || !std::isfinite(magnitude)) throw refuse("needs a positive sum");
  if (magnitude > kMaxKernelGain * sum) throw refuse("has negative weights too large for a blur");
  return kernel;
}

}  // namespace

std::span<const AnalysisFilter> analysis_filters() {
  static const std::vector<AnalysisFilter> filters{
      repeated("quasi", {13, 19, 19, 13}),  // Kraus 2009, section 4
      // Kraus 2009, equation 10, which holds for one level only if read as a single kernel.
      {"quasi-blend", {{5.0 / 8, normalised({1, 1, 1, 1})}, {3.0 / 8, normalised({1, 3, 3, 1})}}},
      repeated("box2", {1, 1}),             // Kraus and Strengert 2007, section 4.1
      repeated("box4", {1, 1, 1, 1}),       // section 4.2
      repeated("bartlett", {1, 2, 1}),      // section 4.2
      repeated("quadratic", {1, 3, 3, 1}),  // section 4.3
      repeated("cubic", {1, 4, 6, 4, 1}),   // section 4.3
  };
  return filters;
}

std::span<const SynthesisFilter> synthesis_filters() {
  static const std::vector<SynthesisFilter> filters{
      {"quadratic", normalised({1, 3, 3, 1})},  // Kraus and Strengert 2007, section 5.3
      {"nearest", normalised({1, 1})},          // section 5.1
      {"linear", normalised({1, 2, 1})},        // section 5.2
      {"cubic", normalised({1, 4, 6, 4, 1})},   // section 5.4
      {"quasi-cubic", normalised({1, 4, 6, 4, 1}), {}, 16.0 / 24, true},  // section 5.5
      {"four-point", normalised({-1, 0, 9, 16, 9, 0, -1}), {}, 0, true},  // section 5.5
      // Kraus 2010, section 4.3: bilinear magnification by four, (1 3 5 7 7 5 3 1) / 8, then the mean of the
      // pairs that its half-pixel translation selects. The last step is one translated magnification by two.
      {"two-step", normalised({1, 8, 14, 8, 1}), normalised({1, 2, 1})},
  };
  return filters;
}

AnalysisFilter find_analysis_filter(std::string_view text) {
  for (const AnalysisFilter& filter : analysis_filters()) {
    if (filter.name == text) return filter;
  }
  if (text.find(',') != std::string_view::npos) return repeated(std::string(text), parse_kernel(text));
  throw UsageError(
      fmt::format("unknown filter '{}'; choose from gaussian, {}, or give a mask such as 13,19,19,13", text,
                  names_of(analysis_filters())));
}

SynthesisFilter find_synthesis_filter(std::string_view name) {
  for (const SynthesisFilter& filter : synthesis_filters()) {
    if (filter.name == name) return filter;
  }
  throw UsageError(
      fmt::format("unknown synthesis filter '{}'; choose from {}", name, names_of(synthesis_filters())));
}

}  // namespace pyrblur
