#pragma once

#include "core/backend.h"
#include "core/effects/defocus.h"

namespace pyrblur {

// The picture through a lens. `depth` is each pixel's distance.
void draw_through_lens(Backend& backend, const ThinLens& lens, ConstView image, Image depth, RowSink& sink);

// Beyond the image and the depth.
std::size_t lens_bytes(Backend& backend, const ThinLens& lens, Shape shape);

}  // namespace pyrblur
