#pragma once

#include "core/engine/plan/plan.h"

namespace pyrblur {

// A SplineGrid has `count` evenly spaced coarse samples, centred on an axis of `length` pixels. Each sample
// stands for a B-spline that is `order` spacings wide: 1 is a box, 2 is the bilinear tent, 4 is cubic. The
// spacing is in pixels, and need not be a whole number.
struct SplineGrid {
  static constexpr int kMaxOrder = 6;

  int length;
  int count;
  double spacing;
  int order;
  Edge edge;
  double shift = 0;  // moves the samples off centre, in pixels

  // These two functions return what a reduction and an expansion together add to a blur, with the spacing as
  // the unit of length.
  double variance() const { return order / 6.0; }
  double fourth_cumulant() const { return -order / 60.0; }
};

// The reduction goes from the pixels to the coarse samples, and the expansion goes back.
AxisFilter spline_reduction(const SplineGrid& grid);
AxisFilter spline_expansion(const SplineGrid& grid);

}  // namespace pyrblur
