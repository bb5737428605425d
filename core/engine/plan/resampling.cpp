#include "core/engine/plan/resampling.h"

#include <cmath>

#include "core/engine/plan/spline.h"

namespace pyrblur {
namespace {

constexpr int kOrder = 3;
// Reducing by a larger factor at once would keep too many rows of a streamed image.
constexpr double kLargestStep = 16;
// An intermediate grid is at least this much denser than the output, so that cubic splines alias nothing onto
// it.
constexpr double kLeastDensity = 4;

// Returns a filter that only picks out whole pixels.
AxisFilter crop_filter(const Resampling& axis) {
  return {axis.input_length,
          axis.output_length,
          Edge::mirror,
          1,
          1,
          {static_cast<int>(std::lround(axis.offset))}};
}

}  // namespace

ResamplingPlan plan_resampling(Resampling axis) {
  ResamplingPlan plan{{axis.input_length}};
  if (axis.scale == 1) {
    if (axis.input_length != axis.output_length) plan.filters.down.push_back(crop_filter(axis));
    return plan;
  }
  plan.variance = kOrder / 12.0;
  while (axis.scale > kLargestStep && axis.input_length > kLargestStep) {
    const int count =
        static_cast<int>(std::ceil(axis.input_length / std::min(kLargestStep, axis.scale / kLeastDensity)));
    const SplineGrid grid{axis.input_length, count, 1.0 * axis.input_length / count, 4, Edge::mirror};
    plan.filters.down.push_back(spline_reduction(grid));
    axis = {count, axis.output_length, axis.offset / grid.spacing, axis.scale / grid.spacing};
    plan.variance += grid.variance() / 2 / (axis.scale * axis.scale);
  }

  // The shift goes from the centre of the input to the centre of the output, in input pixels.
  const double shift = axis.offset + axis.scale * axis.output_length / 2 - axis.input_length / 2.0;
  if (axis.scale > 1) {
    plan.filters.down.push_back(fold_long_kernels(
        spline_reduction({axis.input_length, axis.output_length, axis.scale, kOrder, Edge::mirror, shift})));
  } else {
    plan.filters.up.push_back(spline_expansion(
        {axis.output_length, axis.input_length, 1 / axis.scale, kOrder, Edge::mirror, -shift / axis.scale}));
  }
  return plan;
}

}  // namespace pyrblur
