#pragma once

#include "core/image/edge.h"
#include "core/ops/blur/strips.h"

// The `iir` method approximates a Gaussian with a recursive filter.
namespace pyrblur {

// Young and van Vliet fitted their filter for sigmas from this one up.
inline constexpr double kMinIirSigma = 0.5;

// Applies Young and van Vliet's third-order recursive Gaussian along one axis, in place.
void recursive_blur(View image, Axis axis, double sigma, Edge edge);

}  // namespace pyrblur
