#pragma once

#include "core/image/edge.h"
#include "core/image/image.h"
#include "core/image/window.h"

// These functions convert between a picture as it is displayed and as it is stored. An orientation is the
// EXIF value, from 1 (stored as displayed) to 8.
namespace pyrblur {

// Returns whether the stored x axis is the displayed y axis.
constexpr bool is_transposed(int orientation) { return orientation >= 5; }

// Converts a displacement from the displayed axes to the stored ones.
PerAxis<int> to_stored_offset(PerAxis<int> displayed, int orientation);

// Converts a pair of sizes or rules from the displayed axes to the stored ones. The function is its own
// inverse.
template <class T>
PerAxis<T> to_stored_axes(PerAxis<T> displayed, int orientation) {
  return is_transposed(orientation) ? PerAxis<T>{displayed.y, displayed.x} : displayed;
}

// Converts a rectangle of the displayed picture to the stored picture, whose shape is `stored`.
Window to_stored_window(const Window& displayed, const Shape& stored, int orientation);

// Returns the picture that is stored in orientation `from`, rearranged to be stored in orientation `to`.
Image reorient(Image image, int from, int to);

// Returns, for each stored axis, whether it runs against the displayed axis that it lies along.
inline PerAxis<bool> mirrored_axes(int orientation) {
  const PerAxis<int> direction = to_stored_offset({1, 1}, orientation);
  return {direction.x < 0, direction.y < 0};
}

}  // namespace pyrblur
