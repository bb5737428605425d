#pragma once

#include "core/engine/plan/axis.h"

namespace pyrblur {

// A Resampling is a change of size along one axis. Output position p lies at offset + scale * p on the input,
// where both are measured from the pixel edge at 0.
struct Resampling {
  int input_length;
  int output_length;
  double offset;
  double scale;
};

// A ResamplingPlan resamples with quadratic B-splines, whose weights are never negative. They soften the
// picture by `variance`, in square pixels of the coarser of the two grids.
struct ResamplingPlan {
  AxisPlan filters;
  double variance = 0;
};
ResamplingPlan plan_resampling(Resampling axis);

}  // namespace pyrblur
