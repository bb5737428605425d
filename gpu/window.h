#pragma once

#include "core/engine/plan/plan.h"

// These functions find and fetch a tile's window, which is the part of the input that the tile reads.
namespace pyrblur::gpu {

// Returns the input positions that the given `taps` of `outputs` read, before the edge rule is applied.
Range window_of(const AxisFilter& filter, Range outputs, Range taps);

// Returns the filter that computes `outputs` from the given `taps` alone, when its input is their
// window_of().
AxisFilter cropped(const AxisFilter& filter, Range outputs, Range taps);

// Returns a rectangle of `image`, extended by `edge`. The pixels are gathered into `copy` unless all lie
// inside the image.
ConstView read_window(ConstView image, Range columns, Range rows, PerAxis<Edge> edge, Image& copy);

// Returns the texels of a level that these output pixels may read.
PerAxis<Range> disc_window(const DiscPlan& plan, Shape level, Range columns, Range rows);

}  // namespace pyrblur::gpu
