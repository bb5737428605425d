#pragma once

#include "core/ops/common/side_plane.h"

namespace pyrblur::ops {

// Rebuilds a picture from its Laplacian levels. The input is level 0, and `coarser` are the others, in any
// order. Preparing throws Error if they are not all there or do not fit together.
Operation collapse(std::vector<SideInput> coarser);

}  // namespace pyrblur::ops
