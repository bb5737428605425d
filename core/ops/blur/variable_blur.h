#pragma once

#include "core/ops/blur/blur_operation.h"
#include "core/ops/common/side_plane.h"

namespace pyrblur::ops {

// A Gaussian blur whose sigma at each pixel is the size times the map's value there. Values below 0 count as
// 0. It has only the default filter and method, on a flat picture.
Operation variable_blur(const Blur& settings, const SideInput& map);

}  // namespace pyrblur::ops
