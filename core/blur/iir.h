#pragma once

#include "core/blur/strips.h"
#include "core/image/edge.h"

namespace pyrblur {

// Young and van Vliet fitted their filter from here up.
inline constexpr double kMinIirSigma = 0.5;

// Their third-order recursive Gaussian  along one axis, in place.
void recursive_blur(View image, Axis axis, double sigma, Edge edge);

}  // namespace pyrblur
