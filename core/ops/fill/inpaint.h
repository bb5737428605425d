#pragma once

#include "core/image/rows.h"

// These functions fill holes smoothly from their rims. With `is_light`, they interpolate the square roots of
// the values, which are nearer to what the eye sees.
namespace pyrblur {

// Makes the image opaque by filling in behind channel `alpha`. Returns false, having written nothing, if
// every pixel is transparent.
bool fill_transparent(ConstView image, int alpha, bool is_light, RowSink& sink);

// Replaces the pixels that the one-channel `mask` selects, alpha included. A mask value between 0 and 1
// blends. Returns false, having written nothing, if the mask is 1 everywhere.
bool fill_masked(ConstView image, ConstView mask, bool is_light, RowSink& sink);

// Replaces NaN and infinity from the finite samples around them, or with 0 in a channel that has none.
void fill_nonfinite(View image);

// Returns the bytes needed beyond the image, including the mask.
std::size_t fill_bytes(Shape shape);
inline std::size_t fill_nonfinite_bytes(Shape shape) { return fill_bytes(shape.with_channels(1)); }

}  // namespace pyrblur
