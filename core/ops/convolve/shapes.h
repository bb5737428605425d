#pragma once

#include "core/ops/convolve/kernel.h"

// These functions make kernels of common shapes. Each kernel sums to 1. Angles are in degrees, anticlockwise
// from the right.
namespace pyrblur {

// A rotated Gaussian is cut off at this many sigmas, where it is 4e-6 of its peak.
inline constexpr double kRotatedCutoffSigmas = 5;

// Returns the standard deviations along x and y of a Gaussian that is rotated by `angle`.
PerAxis<double> rotated_sigmas(PerAxis<double> sigma, double angle);
Kernel rotated_gaussian(PerAxis<double> sigma, double angle);

// Returns a disc if there are no blades, and otherwise a regular polygon with a corner at `angle`. Unequal
// radii stretch the shape.
Kernel aperture(PerAxis<double> radii, int blades, double angle);

// Returns the kernel of a straight motion blur, which is `length` pixels long and centred on the point.
Kernel streak(double length, double angle);

}  // namespace pyrblur
