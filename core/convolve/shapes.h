#pragma once

#include "core/convolve/kernel.h"

// Kernels that sum to 1. Angles are in degrees, anticlockwise from the right.
namespace pyrblur {

// Where a turned Gaussian ends, at 4e-6 of its peak.
inline constexpr double kRotatedCutoffSigmas = 5;

// The standard deviations along x and y of a Gaussian that is turned.
PerAxis<double> rotated_sigmas(PerAxis<double> sigma, double angle);
Kernel rotated_gaussian(PerAxis<double> sigma, double angle);

// A disc if there are no blades, and otherwise a regular polygon with a corner at `angle`.
// With unequal radii it is stretched.
Kernel aperture(PerAxis<double> radii, int blades, double angle);

Kernel streak(double length, double angle);

}  // namespace pyrblur
