#pragma once

#include "core/ops/blur.h"
#include "core/ops/depth_plane.h"

namespace pyrblur::ops {

struct DepthOfField {
  Size size;         // of the blur at infinity
  double focus = 0;  // the distance that is sharp
  DepthSource depth;
};

// A thin lens: a pixel at distance z is blurred by sigma * |1 - focus / z|, and never by more than sigma.
Operation depth_of_field(const DepthOfField& lens);

}  // namespace pyrblur::ops
