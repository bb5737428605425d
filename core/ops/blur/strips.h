#pragma once

#include <functional>

#include "core/image/image.h"

// Strips let a filter that is serial along a line, such as a recursive one, process many lines at once in
// vector code.
namespace pyrblur {

enum class Axis { x, y };

// A strip holds this many lines of the image side by side: position i of line k is at [i * kStripLines + k].
inline constexpr int kStripLines = 32;

// Runs `filter` on every line of `image` along `axis`, one strip at a time. The filter works in place, and
// may use `margin` positions before and after the strip.
void filter_in_strips(View image, Axis axis, int margin, const std::function<void(float* strip)>& filter);

}  // namespace pyrblur
