#pragma once

#include "core/engine/backend.h"
#include "core/ops/dof/defocus.h"

namespace pyrblur {

// Renders depth of field: writes `image` to `sink` as `lens` would show it. `depth` holds each pixel's
// distance.
void draw_through_lens(Backend& backend, const ThinLens& lens, ConstView image, Image depth, RowSink& sink);

// Returns the bytes needed beyond the image and the depth map.
std::size_t lens_bytes(Backend& backend, const ThinLens& lens, Shape shape);

}  // namespace pyrblur
