#pragma once

#include "core/ops/fill/holes.h"

namespace pyrblur {

// Fills each hole with a membrane: the smoothest surface through its rim, on which every pixel is the mean of
// its four neighbours. No filled value leaves the range of its own hole's rim.
//
// `known` is from 0 to 1, and `values` must already be multiplied by it. Values that are neither in a hole
// nor beside one are not read. Returns false if nothing is known.
bool interpolate_holes(View values, ConstView known, const Holes& holes);

// Returns the bytes needed beyond `values` and `known`, including the list of holes.
std::size_t interpolate_holes_bytes(Shape shape);

}  // namespace pyrblur
