#pragma once

#include "core/ops/blur/blur_operation.h"
#include "core/ops/dof/depth_plane.h"

namespace pyrblur::ops {

struct DepthOfField {
  Size size;         // of the blur at infinity
  double focus = 0;  // the distance that is sharp
  DepthSource depth;
  std::optional<Length> most_sigma;  // `size` if none
  std::optional<int> blades;         // of the aperture; 0 for a disc, and none for a Gaussian
};

// A thin lens: a pixel at distance z is blurred by sigma * |1 - focus / z|, up to the most.
Operation depth_of_field(const DepthOfField& settings);

}  // namespace pyrblur::ops
