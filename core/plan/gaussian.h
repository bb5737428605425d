#pragma once

#include "core/plan/axis.h"
#include "core/plan/spline.h"

namespace pyrblur {

// Past this many sigmas the Gaussian is below 4e-6 of its peak.
inline constexpr double kTailSigmas = 5;

// The default filter: B-spline reductions, a small Gaussian on the coarsest grid, and B-spline expansions.
AxisPlan gaussian_pyramid(double sigma, int length, Edge edge);

bool reduction_pays(double sigma, int length);
// The coarsest grid, up to `max_spacing`, that holds a blur of `sigma` to the default filter's accuracy.
SplineGrid gaussian_grid(double sigma, int length, Edge edge, double max_spacing);

// One convolution with the sampled Gaussian, cut off at `sigmas`.
AxisPlan gaussian_convolution(double sigma, int length, Edge edge, double sigmas);
inline constexpr double kDirectSigmas = 6;  // what lies beyond is below the rounding error of a float

// One bilinear minification and one bilinear magnification (Kraus 2010, sections 3.1 and 4.1).
AxisPlan resize_round_trip(double sigma, int length, Edge edge);
inline constexpr double kMinResizeSigma = 0.6;  // below it, the minification would enlarge

// On a periodic axis, every sigma from a few lengths up gives the mean.
double effective_sigma(double sigma, int length, Edge edge);

}  // namespace pyrblur
