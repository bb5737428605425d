#pragma once

#include "core/plan/plan.h"

namespace pyrblur {

// Evenly spaced coarse samples, centred on an axis of `length` pixels. Each stands for a B-spline that is
// `order` spacings wide: 1 is a box, 2 is the bilinear tent, 4 is cubic. The spacing need not be a whole
// number.
struct SplineGrid {
  static constexpr int kMaxOrder = 6;

  int length;
  int count;
  double spacing;
  int order;
  Edge edge;
  double shift = 0;  // of the samples from the centre, in pixels

  // What a reduction and an expansion add together, in squared spacings and in their square.
  double variance() const { return order / 6.0; }
  double fourth_cumulant() const { return -order / 60.0; }
};

AxisFilter spline_reduction(const SplineGrid& grid);
AxisFilter spline_expansion(const SplineGrid& grid);

}  // namespace pyrblur
