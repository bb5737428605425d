#pragma once

#include "core/image/picture.h"
#include "core/ops/blur/blur.h"

namespace pyrblur::ops {

// A picture whose data window is small is not blurred over all of its canvas.

// As much of the canvas as `spec` needs in order to give the same pixels.
Window blur_canvas(const Picture& part, const BlurSpec& spec);

// The data window grown to hold the blur, within the canvas.
Window blurred_window(const Picture& part, const BlurSpec& spec);

// The same for any kernel.
Window canvas_for_reach(const Picture& part, PerAxis<int> reach, PerAxis<Edge> edge);
Window window_within_reach(const Picture& part, PerAxis<int> reach, PerAxis<Edge> edge);

}  // namespace pyrblur::ops
