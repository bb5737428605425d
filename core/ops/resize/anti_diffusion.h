#pragma once

#include "core/engine/work.h"
#include "core/image/picture.h"

namespace pyrblur {

// Returns the work that undoes a slight blur by running diffusion backwards: light flows from each pixel to
// its brighter neighbours, by `rate` times their difference. The flow is limited, as in flux-corrected
// transport, so the sum of the light is kept, and a sun gets neither negative light nor a black ring in the
// sky around it. Alpha does not pass 1.
Work anti_diffusion_work(Shape shape, PerAxis<float> rate, std::vector<Layer> layers);

}  // namespace pyrblur
