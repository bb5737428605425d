#pragma once

#include "core/image/picture.h"
#include "core/work.h"

namespace pyrblur {

// Undoes a slight blur by running diffusion backwards: light flows from each pixel to its brighter
// neighbours, by `rate` times their difference. The flow is limited, as in flux-corrected transport, so the
// sum of the light is kept, and a sun draws neither negative light nor a black ring from its sky. Alpha does
// not pass 1.
Work anti_diffusion_work(Shape shape, PerAxis<float> rate, std::vector<Layer> layers);

}  // namespace pyrblur
