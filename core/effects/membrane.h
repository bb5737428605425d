#pragma once

#include "core/effects/holes.h"

namespace pyrblur {

// Spans each hole with the smoothest surface through its rim, on which every pixel is the mean of its four
// neighbours. No value passes the range of its own rim.
//
// `known` is from 0 to 1, and `values` come multiplied by it. Those that are neither in a hole nor beside one
// are not read. Returns false if nothing is known.
bool interpolate_holes(View values, ConstView known, const Holes& holes);

// Beyond the values and `known`, but with the holes.
std::size_t interpolate_holes_bytes(Shape shape);

}  // namespace pyrblur
