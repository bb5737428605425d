#pragma once

#include "core/image/edge.h"
#include "core/image/image.h"
#include "core/image/window.h"

// EXIF orientations, from 1 (stored as displayed) to 8.
namespace pyrblur {

// Whether stored x is displayed y.
constexpr bool is_transposed(int orientation) { return orientation >= 5; }

// A displacement on the display, along the stored axes.
PerAxis<int> to_stored_offset(PerAxis<int> displayed, int orientation);

// Sizes or rules for x and y as displayed, along the stored axes. It also works the other way.
template <class T>
PerAxis<T> to_stored_axes(PerAxis<T> displayed, int orientation) {
  return is_transposed(orientation) ? PerAxis<T>{displayed.y, displayed.x} : displayed;
}

// A rectangle of the displayed picture, in the stored one of size `stored`.
Window to_stored_window(const Window& displayed, const Shape& stored, int orientation);

// The same picture, stored in another orientation.
Image reorient(Image image, int from, int to);

}  // namespace pyrblur
