#pragma once

#include "core/ops/mask/mask.h"

namespace pyrblur::ops {

// Inpaints what `selection` covers, alpha included. Without a selection it fills in behind alpha, and the
// picture comes out opaque.
Operation fill(const Selection& selection = {});

}  // namespace pyrblur::ops
