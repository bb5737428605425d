#pragma once

#include "core/engine/work.h"
#include "core/image/picture.h"

namespace pyrblur {

// Returns the work that undoes a slight blur by running diffusion backwards: light flows from each pixel to
// its brighter neighbours, by `rate` times their difference. The flow is limited, as in flux-corrected
// transport, so the sum of the light is kept, and a sun gets neither negative light nor a black ring in the
// sky around it. Alpha does not pass 1. The limit makes the order of the axes matter, and y comes first
// unless `is_x_first`.
Work anti_diffusion_work(Shape shape, PerAxis<float> rate, bool is_x_first, std::vector<Layer> layers);

}  // namespace pyrblur
