#include "gpu/lookups.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <numeric>
#include <optional>
#include <span>

namespace pyrblur::gpu {
namespace {

using LookupSeries = std::vector<AxisLookups>;

// Rounding a kernel to floats may change the ratio of two weights by this much.
constexpr double kRounding = 2e-7;

// Taps holds a kernel without the zeros that pad it.
struct Taps {
  int first;
  std::span<const float> weights;

  int size() const { return static_cast<int>(weights.size()); }
  double sum() const { return std::accumulate(weights.begin(), weights.end(), 0.0); }
  double centre() const { return first + (size() - 1) / 2.0; }

  bool proportional_to(std::initializer_list<int> kernel) const {
    const double unit = sum() / std::accumulate(kernel.begin(), kernel.end(), 0);
    return std::equal(weights.begin(), weights.end(), kernel.begin(), kernel.end(),
                      [&](float weight, int share) {
                        return std::abs(weight - share * unit) <= kRounding * std::abs(weight);
                      });
  }
};

Taps trimmed(const AxisFilter& filter, int phase) {
  Taps taps{filter.start(phase), filter.kernel(phase)};
  while (taps.size() > 1 && taps.weights.back() == 0) taps.weights = taps.weights.first(taps.size() - 1);
  while (taps.size() > 1 && taps.weights.front() == 0) taps = {taps.first + 1, taps.weights.subspan(1)};
  return taps;
}

std::optional<Lookup> single_lookup(const Taps& taps) {
  if (taps.size() == 1) return Lookup{taps.first, 0, taps.weights[0]};
  if (taps.size() > 2 || (taps.weights[0] < 0) != (taps.weights[1] < 0) || taps.sum() == 0) return {};
  const double steps = taps.weights[1] / taps.sum() * kSubtexels;
  if (std::abs(steps - std::round(steps)) > kRounding * kSubtexels) return {};
  return Lookup::at(taps.first + steps / kSubtexels, taps.sum());
}

// Returns one draw that has a lookup for each of `parts`.
LookupSeries single_draw(const AxisFilter& filter, std::initializer_list<Taps> parts) {
  AxisLookups draw{filter.output_length, filter.phases(), filter.stride};
  for (const Taps& part : parts) {
    const std::optional<Lookup> lookup = single_lookup(part);
    if (!lookup) return {};
    draw.lookups.push_back(*lookup);
  }
  return {draw};
}

// Returns the mean of texels `first` and `first + 1`: the 2007 paper's building block, from its section 3.1.
AxisLookups box(int first, int stride, int length, double gain = 1) {
  return {length, 1, stride, {Lookup::at(first + 0.5, gain)}};
}

// A binomial kernel is a box for each tap but one, of which the last reduces (2007, sections 3.2 to 4.3).
LookupSeries binomial(const AxisFilter& filter, const Taps& taps) {
  LookupSeries chain;
  const int needed = (filter.output_length - 1) * filter.stride + 1;
  for (int later = taps.size() - 2; later > 0; --later) {
    chain.push_back(box(chain.empty() ? taps.first : 0, 1, needed + later));
  }
  chain.push_back(box(0, filter.stride, filter.output_length, taps.sum()));
  return chain;
}

LookupSeries analysis(const AxisFilter& filter) {
  const Taps taps = trimmed(filter, 0);
  if (taps.size() <= 2) return single_draw(filter, {taps});
  if (filter.stride == 2 && taps.proportional_to({1, 1, 1, 1})) {
    // 2007, section 4.2: a reducing box with one more output than is kept, then a plain one.
    return {box(taps.first, 2, filter.output_length + 1), box(0, 1, filter.output_length, taps.sum())};
  }
  if (taps.proportional_to({1, 2, 1}) || taps.proportional_to({1, 4, 6, 4, 1})) return binomial(filter, taps);
  // 2009, section 6: a lookup for each half of the kernel.
  return single_draw(filter,
                     {{taps.first, taps.weights.first(2)}, {taps.first + 2, taps.weights.subspan(2)}});
}

bool is_cubic_spline(const Taps& even, const Taps& odd) {
  const auto vertex_and_edge = [](const Taps& vertex, const Taps& edge) {
    return vertex.proportional_to({1, 6, 1}) && edge.proportional_to({1, 1});
  };
  return (vertex_and_edge(even, odd) || vertex_and_edge(odd, even)) && odd.centre() == even.centre() + 0.5 &&
         std::abs(even.sum() - odd.sum()) <= kRounding * std::abs(even.sum());
}

LookupSeries synthesis(const AxisFilter& filter) {
  const Taps even = trimmed(filter, 0);
  const Taps odd = trimmed(filter, 1);
  if (filter.stride != 1 || !is_cubic_spline(even, odd)) return single_draw(filter, {even, odd});
  // 2007, section 5.4: a Doo-Sabin step, then a box.
  const std::vector<Lookup> quarters{Lookup::at(even.centre() - 0.25), Lookup::at(even.centre() + 0.25)};
  return {{filter.output_length + 1, 2, 1, quarters}, box(0, 1, filter.output_length, even.sum())};
}

}  // namespace

Lookup Lookup::at(double position, double weight) {
  const double snapped = std::round(position * kSubtexels) / kSubtexels;
  const double texel = std::floor(snapped);
  return {static_cast<int>(texel), static_cast<float>(snapped - texel), static_cast<float>(weight)};
}

Range AxisLookups::interior(int input_length) const {
  const auto [lowest, highest] = std::minmax(lookups.front().texel, lookups.back().texel);
  const int first_round = ceil_div(-lowest, stride);
  const int last_round = floor_div(input_length - 2 - highest, stride);
  const int first = std::clamp(first_round * phases, 0, length);
  return {first, std::clamp((last_round + 1) * phases, first, length)};
}

std::vector<AxisLookups> lookup_chain(const AxisFilter& filter) {
  if (filter.stride < 1 || filter.stride > 2 || filter.phases() > 2) return {};
  return filter.phases() == 1 ? analysis(filter) : synthesis(filter);
}

}  // namespace pyrblur::gpu
