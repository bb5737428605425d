#include "core/engine/plan/stencil.h"

#include <cmath>

namespace pyrblur {

Footprint chain(const Footprint& fine, const Footprint& coarse) {
  Footprint result{fine.factor * coarse.factor, fine.first + fine.factor * coarse.first,
                   KernelWeights(fine.taps() + fine.factor * (coarse.taps() - 1))};
  for (int outer = 0; outer < coarse.taps(); ++outer) {
    for (int inner = 0; inner < fine.taps(); ++inner) {
      result.weights[outer * fine.factor + inner] += coarse.weights[outer] * fine.weights[inner];
    }
  }
  return result;
}

Footprint repeat(const KernelWeights& kernel, int levels) {
  Footprint result;
  for (int level = 0; level < levels; ++level) result = chain(result, Footprint::of(kernel));
  return result;
}

Footprint mix(const Footprint& a, double share_a, const Footprint& b, double share_b) {
  const int first = std::min(a.first, b.first);
  Footprint result{a.factor, first, KernelWeights(std::max(a.first + a.taps(), b.first + b.taps()) - first)};
  for (int k = 0; k < a.taps(); ++k) result.weights[a.first - first + k] += share_a * a.weights[k];
  for (int k = 0; k < b.taps(); ++k) result.weights[b.first - first + k] += share_b * b.weights[k];
  return result;
}

Footprint centred_at(Footprint footprint, double centre) {
  if (std::fmod(centre - footprint.centre(), 1) != 0) footprint = chain({1, 0, {0.5, 0.5}}, footprint);
  footprint.first += static_cast<int>(std::lround(centre - footprint.centre()));
  return footprint;
}

Stencil Stencil::expansion(const Footprint& footprint) {
  const int taps = ceil_div(footprint.taps(), footprint.factor);
  Stencil stencil{1, {}, {}};
  for (int fine = 0; fine < footprint.factor; ++fine) {
    const int first = ceil_div(fine - footprint.first - footprint.taps() + 1, footprint.factor);
    KernelWeights kernel(taps);
    for (int k = 0; k < taps; ++k) {
      const int index = fine - footprint.first - footprint.factor * (first + k);
      if (index >= 0) kernel[k] = footprint.factor * footprint.weights[index];
    }
    stencil.starts.push_back(first);
    stencil.kernels.push_back(kernel);
  }
  return stencil;
}

Stencil Stencil::round_trip(const Footprint& down, const Footprint& up, double share, double keep) {
  const Stencil expand = expansion(up);
  Stencil stencil{2, {}, {}};
  for (int fine = 0; fine < 2; ++fine) {
    Footprint both = chain(down, {1, expand.starts[fine], expand.kernels[fine]});
    for (double& weight : both.weights) weight *= share;
    both.weights[fine - both.first] += keep;
    stencil.starts.push_back(both.first);
    stencil.kernels.push_back(both.weights);
  }
  return stencil;
}

int Stencil::start(int output) const {
  const int phases = static_cast<int>(starts.size());
  return starts[floor_mod(output, phases)] + floor_div(output, phases) * stride;
}

Range Stencil::support(Range outputs) const {
  return {start(outputs.first), start(outputs.last - 1) + static_cast<int>(kernels[0].size())};
}

AxisFilter Stencil::place(const Level& input, Range outputs) const {
  AxisFilter filter{.input_length = input.stored.size(),
                    .output_length = outputs.size(),
                    .edge = input.edge,
                    .stride = stride,
                    .taps = static_cast<int>(kernels[0].size()),
                    .starts = {},
                    .weights = {}};
  const int phases = static_cast<int>(starts.size());
  for (int output = outputs.first; output < outputs.first + phases; ++output) {
    const KernelWeights& kernel = kernels[floor_mod(output, phases)];
    filter.starts.push_back(start(output) - input.stored.first);
    filter.weights.insert(filter.weights.end(), kernel.begin(), kernel.end());
  }
  return filter;
}

}  // namespace pyrblur
