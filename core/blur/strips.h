#pragma once

#include <functional>

#include "core/image/image.h"

namespace pyrblur {

enum class Axis { x, y };

// A strip holds this many lines of the image side by side: position i of line k is at [i * kStripLines + k].
inline constexpr int kStripLines = 32;

// Replaces every line along `axis` with what `filter` makes of it. Lines come in strips, so that a filter
// that is serial along a line is vector code across them. The filter works in place and may use `margin`
// positions before and after the strip.
void filter_in_strips(View image, Axis axis, int margin, const std::function<void(float* strip)>& filter);

}  // namespace pyrblur
