#pragma once

#include "core/engine/plan/plan.h"

namespace pyrblur {

// Below this sigma, the bilinear lookups alone blur by more than was asked.
inline constexpr double kMinPoissonSigma = 1;

// The `poisson` method goes down a mip chain, and then samples a rotated Poisson disc of lookups for each
// pixel.
struct PoissonPlan {
  Plan mip_chain;
  DiscPlan disc;
};

PoissonPlan plan_poisson(PerAxis<double> sigma, PerAxis<int> size, PerAxis<Edge> edge);

}  // namespace pyrblur
