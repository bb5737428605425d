#pragma once

#include <cstddef>

#include "core/engine/backend.h"

namespace pyrblur {

// Writes a Gaussian blur whose sigma at each pixel is `sigma` times the value of `map` there. The map has one
// channel and the image's size. Values below 0 count as 0.
void blur_by_map(Backend& backend, PerAxis<double> sigma, PerAxis<Edge> edge, ConstView image, ConstView map,
                 RowSink& sink);

// Returns the memory that blur_by_map() needs beyond the image and the map.
std::size_t blur_by_map_bytes(Backend& backend, PerAxis<double> sigma, Shape shape);

// Returns the greatest value of a map, limited to the range from 0 to 1.
double greatest_map_value(ConstView map);

}  // namespace pyrblur
