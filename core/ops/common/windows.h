#pragma once

#include <functional>

#include "core/engine/backend.h"

// These helpers serve effects that need different blurs in different parts of an image, and so work on one
// rectangle at a time.
namespace pyrblur {

// Computes the rectangle `area` of a plan's output, from only the pixels that it depends on. `source` must
// not stream. The sink sees the rectangle as an image of its own.
void run_in_window(Backend& backend, const Plan& plan, RowSource&& source, PerAxis<Range> area,
                   RowSink& sink);

// write_windows() cuts an image into squares with this many pixels on a side.
inline constexpr int kWindowSide = 256;

// Calls `render` for each square, from several threads at once, and writes the results to `sink`.
void write_windows(Shape shape, const std::function<Image(Range columns, Range rows)>& render, RowSink& sink);

// Returns whether a coarse grid for this blur shrinks the image along both axes alike, which bounds its
// memory.
inline bool shrinks_evenly(PerAxis<double> sigma, Shape shape) {
  return sigma.x == sigma.y && std::min(shape.width, shape.height) >= kWindowSide;
}

}  // namespace pyrblur
