#pragma once

#include "core/backend.h"

// Pyramid inpainting (Kraus 2010, section 6): each level shows through where the finer one is unknown.
namespace pyrblur {

// Makes the image opaque by filling in behind channel `alpha`. Returns false, having written nothing, if
// every pixel is transparent.
bool fill_transparent(Backend& backend, ConstView image, int alpha, RowSink& sink);

// Replaces pixels, alpha included, as far as the one-channel `mask` is 1. Returns false, having written
// nothing, if it is 1 everywhere.
bool fill_masked(Backend& backend, ConstView image, ConstView mask, RowSink& sink);

// Replaces NaN and infinity from the finite samples around them, or with 0 in a channel that has none.
void fill_nonfinite(Backend& backend, View image);

// Beyond the image and the mask.
std::size_t fill_bytes(Backend& backend, Shape shape);
std::size_t fill_nonfinite_bytes(Backend& backend, Shape shape);

}  // namespace pyrblur
