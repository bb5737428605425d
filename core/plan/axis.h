#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/plan/plan.h"

namespace pyrblur {

// The steps along one axis: down to a coarse grid, at most one on that grid, and up again.
struct AxisPlan {
  int length = 0;
  std::vector<AxisFilter> down;
  std::optional<AxisFilter> middle;
  std::vector<AxisFilter> up;
};

// Pairs the axes' steps into passes. Both shrink as early and grow as late as they can.
Plan join_axes(const AxisPlan& x, const AxisPlan& y);

// Convolution with an odd, symmetric kernel. One wider than the image is folded into a kernel that is not.
AxisFilter convolution_filter(std::span<const double> kernel, int length, Edge edge);

// The inputs that `outputs` read, once the edge rule is applied. Backwards if they read only zeros.
Range source_range(const AxisFilter& filter, Range outputs);

// The same operation with the edge rule worked into the weights, if its masks are longer than its input.
AxisFilter fold_long_kernels(AxisFilter filter);

}  // namespace pyrblur
