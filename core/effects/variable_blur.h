#pragma once

#include "core/backend.h"

namespace pyrblur {

// A Gaussian blur whose sigma at each pixel is `sigma` times the one-channel `map`, of the image's size.
// Values below 0 count as 0.
void variable_blur(Backend& backend, PerAxis<double> sigma, PerAxis<Edge> edge, ConstView image,
                   ConstView map, RowSink& sink);

// Beyond the image and the map.
std::size_t variable_blur_bytes(Backend& backend, PerAxis<double> sigma, Shape shape);

}  // namespace pyrblur
