#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/engine/plan/plan.h"

// Planners work on one axis at a time. This file holds their building blocks, and joins two axes into a Plan.
namespace pyrblur {

// An AxisPlan lists the filters along one axis: down to a coarse grid, at most one on that grid, and up
// again. `length` is the input's length in pixels.
struct AxisPlan {
  int length = 0;
  std::vector<AxisFilter> down;
  std::optional<AxisFilter> middle;
  std::vector<AxisFilter> up;
};

// Pairs the filters of the two axes into passes. Both axes shrink as early and grow as late as they can.
Plan join_axes(const AxisPlan& x, const AxisPlan& y);

// Returns the convolution with a symmetric kernel of odd length. A kernel wider than the image is folded by
// the edge rule into one that is not.
AxisFilter convolution_filter(std::span<const double> kernel, int length, Edge edge);

// Returns the inputs that `outputs` read, once the edge rule is applied. The range has a negative size if
// they read only zeros.
Range source_range(const AxisFilter& filter, Range outputs);

// Returns an equivalent filter whose kernels are no longer than its input. If they were longer, the edge rule
// is worked into the weights.
AxisFilter fold_long_kernels(AxisFilter filter);

}  // namespace pyrblur
