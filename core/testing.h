#pragma once

#include <cstdint>
#include <functional>

#include "core/ops/blur/blur.h"

// This file has slow, obvious, double-precision reference implementations of the fast code, and test images
// to try them on.
namespace pyrblur::testing {

// Runs `plan` exactly as core/engine/plan/plan.h defines it.
Image run_reference(const Plan& plan, ConstView image);
Image sample_disc_reference(const DiscPlan& plan, ConstView level);

// Convolves with the sampled Gaussian out to eight sigmas.
Image true_gaussian(ConstView image, PerAxis<double> sigma, PerAxis<Edge> edge = {});

// Returns uniform noise from 0 to 1.
Image noise(Shape shape, std::uint32_t seed);
Image point(Shape shape, int x, int y);
Image paint(Shape shape, const std::function<double(int x, int y, int channel)>& value);

// Returns the largest difference as a share of the largest expected magnitude. The result is infinite for NaN
// or unequal shapes.
double peak_error(ConstView actual, ConstView expected);
float minimum(ConstView image);
double sum(ConstView image);

// Calls `test` once for each Highway target that this machine runs, with dispatch pinned to it.
void for_each_vector_target(const std::function<void()>& test);

}  // namespace pyrblur::testing
