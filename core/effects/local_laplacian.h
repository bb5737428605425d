#pragma once

#include "core/backend.h"

namespace pyrblur {

// Variation within this many stops is detail, and beyond it an edge. It is sigma_r in Paris, Hasinoff and
// Kautz, "Local Laplacian Filters" (2011), who take a factor of 2.5.
inline constexpr float kDetailStops = 1.5F;
// The filter is computed for this many brightnesses, kDetailStops apart, and interpolated between them, as in
// Aubry and others, "Fast Local Laplacian Filters" (2014).
inline constexpr int kBrightnessSteps = 16;

// The local Laplacian filter in its fast form, on one channel of stops. It scales edges by
// 1 - `compression`, and detail by `detail`. Returns the result less (1 - `compression`) * `stops`.
// Brightnesses outside the steps from `darkest` up have no detail.
Image local_laplacian_detail(Backend& backend, ConstView stops, float darkest, float compression,
                             float detail);

}  // namespace pyrblur
