#pragma once

#include "core/image/edge.h"
#include "core/image/image.h"

// EXIF orientations, from 1 (stored as displayed) to 8.
namespace pyrblur {

// Whether stored x is displayed y.
constexpr bool is_transposed(int orientation) { return orientation >= 5; }

// A displacement on the display, along the stored axes.
PerAxis<int> to_stored_offset(PerAxis<int> displayed, int orientation);

// The same picture, stored in another orientation.
Image reorient(Image image, int from, int to);

}  // namespace pyrblur
