#pragma once

#include <functional>

#include "core/backend.h"

namespace pyrblur {

// A rectangle of a plan's output, computed from only the pixels it depends on. `source` must not stream.
// The sink sees the rectangle as an image of its own.
void run_in_window(Backend& backend, const Plan& plan, RowSource&& source, PerAxis<Range> area,
                   RowSink& sink);

// The side of the squares that effects cut an image into, when each part of it needs other blurs.
inline constexpr int kWindowSide = 256;

// Writes what `render` makes of each such square.
void write_windows(Shape shape, const std::function<Image(Range columns, Range rows)>& render, RowSink& sink);

// Whether a coarse grid for this blur shrinks the image along both axes alike, which bounds its memory.
inline bool shrinks_evenly(PerAxis<double> sigma, Shape shape) {
  return sigma.x == sigma.y && std::min(shape.width, shape.height) >= kWindowSide;
}

}  // namespace pyrblur
