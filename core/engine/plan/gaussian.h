#pragma once

#include "core/engine/plan/axis.h"
#include "core/engine/plan/spline.h"

// These functions plan a Gaussian blur along one axis. Sigmas and lengths are in pixels.
namespace pyrblur {

// Past this many sigmas the Gaussian is below 4e-6 of its peak.
inline constexpr double kTailSigmas = 5;

// Plans the default filter: B-spline reductions, a small Gaussian on the coarsest grid, and B-spline
// expansions.
AxisPlan gaussian_pyramid(double sigma, int length, Edge edge);

// Returns whether blurring on a coarser grid is cheaper than convolving directly.
bool reduction_pays(double sigma, int length);
// Returns the coarsest grid, with a spacing of at most `max_spacing`, that holds a blur of `sigma` to the
// default filter's accuracy.
SplineGrid gaussian_grid(double sigma, int length, Edge edge, double max_spacing);

// Plans one convolution with the sampled Gaussian, cut off at `sigmas`.
AxisPlan gaussian_convolution(double sigma, int length, Edge edge, double sigmas);
// The `direct` method cuts off at this many sigmas. What lies beyond is below the rounding error of a float.
inline constexpr double kDirectSigmas = 6;

// Plans one bilinear minification and one bilinear magnification (Kraus 2010, sections 3.1 and 4.1).
AxisPlan resize_round_trip(double sigma, int length, Edge edge);
// Below this sigma, the minification would enlarge the image.
inline constexpr double kMinResizeSigma = 0.6;

// Returns `sigma`, limited to three lengths on a mirrored or wrapped axis. Every larger sigma gives the same
// result there, which is the mean.
double effective_sigma(double sigma, int length, Edge edge);

}  // namespace pyrblur
