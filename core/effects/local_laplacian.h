#pragma once

#include "core/backend.h"

namespace pyrblur {

// Variation within this many stops is detail, and beyond it an edge.
inline constexpr float kDetailStops = 1.5F;
// The filter is computed for this many brightnesses, kDetailStops apart, and interpolated between them.
inline constexpr int kBrightnessSteps = 16;

// The detail in one channel of stops, at every scale, with its edges taken out: the local Laplacian filter
// (Paris, Hasinoff and Kautz 2011) in the fast form of Aubry et al. 2014, for the remapping that keeps detail
// and flattens edges. Brightnesses outside the steps from `darkest` up have no detail.
Image local_laplacian_detail(Backend& backend, ConstView stops, float darkest);

}  // namespace pyrblur
