#pragma once

#include "core/engine/backend.h"

// The local Laplacian filter scales the edges of a picture and its fine detail separately.
namespace pyrblur {

// Variation within this many stops is detail, and beyond it an edge. It is sigma_r in Paris, Hasinoff and
// Kautz, "Local Laplacian Filters" (2011), who take a factor of 2.5.
inline constexpr float kDetailStops = 1.5F;
// The filter is computed for this many brightnesses, kDetailStops apart, and interpolated between them, as in
// Aubry and others, "Fast Local Laplacian Filters" (2014).
inline constexpr int kBrightnessSteps = 16;

// Runs the fast local Laplacian filter on one channel of stops. It scales edges by 1 - `compression`, and
// detail by `detail`. Returns the result minus (1 - `compression`) * `stops`. The sampled brightnesses start
// at `darkest`, and pixels outside their range get no detail.
Image local_laplacian_detail(Backend& backend, ConstView stops, float darkest, float compression,
                             float detail);

}  // namespace pyrblur
