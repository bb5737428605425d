#pragma once

#include "core/plan/plan.h"

// The part of an input that a tile reads.
namespace pyrblur::gpu {

// The input positions that `taps` of `outputs` read, before the edge rule.
Range window_of(const AxisFilter& filter, Range outputs, Range taps);

// The step that gives `outputs`, from `taps` alone, when its input is that window.
AxisFilter cropped(const AxisFilter& filter, Range outputs, Range taps);

// Pixels of `image` extended by `edge`. They are gathered into `copy` unless all lie inside.
ConstView read_window(ConstView image, Range columns, Range rows, PerAxis<Edge> edge, Image& copy);

// The texels of a level that these output pixels may read.
PerAxis<Range> disc_window(const DiscPlan& plan, Shape level, Range columns, Range rows);

}  // namespace pyrblur::gpu
