#pragma once

#include "core/image/picture.h"
#include "core/ops/blur/blur.h"

// A picture whose data window is small need not be filtered over its whole canvas.
namespace pyrblur::ops {

// Returns as much of the canvas as a filter needs in order to give the same pixels as on the whole canvas.
Window blur_canvas(const Picture& part, const BlurSpec& spec);
Window canvas_for_radius(const Picture& part, PerAxis<int> radius, PerAxis<Edge> edge);

// Returns the data window of a filter's result: that of its input, grown by the radius within the canvas.
Window blurred_window(const Picture& part, const BlurSpec& spec);
Window window_within_radius(const Picture& part, PerAxis<int> radius, PerAxis<Edge> edge);

}  // namespace pyrblur::ops
