#pragma once

#include "core/backend.h"

namespace pyrblur {

// A thin lens focused at `focus`: a pixel at distance z is blurred by sigma * |1 - focus / z|, and never by
// more than sigma. `depth` is one channel of the image's size, in which NaN counts as infinitely far.
void depth_of_field(Backend& backend, PerAxis<double> sigma, double focus, ConstView image, ConstView depth,
                    RowSink& sink);

// Beyond the image and the depth.
std::size_t depth_of_field_bytes(Backend& backend, PerAxis<double> sigma, Shape shape);

}  // namespace pyrblur
