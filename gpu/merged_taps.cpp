#include "gpu/merged_taps.h"

#include <algorithm>
#include <cmath>

#include "core/engine/plan/kernel.h"

namespace pyrblur::gpu {

std::vector<Lookup> merged_lookups(std::span<const float> weights) {
  // Faint taps must be right in proportion too, or a sun's tail would show steps.
  constexpr double kRelativeTolerance = 0.01;
  const std::vector<double> kernel(weights.begin(), weights.end());
  const double allowed = kMergeTolerance * *std::max_element(kernel.begin(), kernel.end());

  std::vector<Lookup> lookups;
  for (const BilinearTap& tap : merge_bilinear_taps(kernel)) {
    if (tap.weight == 0) continue;
    const double texel = std::floor(tap.offset);
    const double second = (tap.offset - texel) * tap.weight;
    const double first = tap.weight - second;
    const Lookup merged = Lookup::at(tap.offset, tap.weight);
    const double error = std::abs(merged.texel - tap.offset + merged.fraction) * tap.weight;
    if (error <= std::min(allowed, kRelativeTolerance * std::min(first, second))) {
      lookups.push_back(merged);
    } else {
      lookups.push_back(Lookup::at(texel, first));
      lookups.push_back(Lookup::at(texel + 1, second));
    }
  }
  return lookups;
}

}  // namespace pyrblur::gpu
