#pragma once

#include "core/engine/backend.h"

namespace pyrblur {

// Returns the first `rows` rows of an equirectangular map, convolved on the sphere with a Gaussian of the
// angle between two points. `sigma` is in rows. The cost grows with rows / sigma, not with the map's
// resolution.
Image blur_polar_cap(Backend& backend, ConstView map, int rows, double sigma);

}  // namespace pyrblur
