#pragma once

#include <functional>

#include "core/backend.h"
#include "core/plan/spline.h"

namespace pyrblur {

// A reduced image from which any Gaussian blur of at least some sigma can be finished, so that several blurs
// share one pass over the full-size pixels.
class CoarseGrid {
 public:
  CoarseGrid(PerAxis<double> least_sigma, Shape shape, PerAxis<Edge> edge);

  // For small sigmas the grid is the image itself, and needs no reduction.
  bool is_full_size() const { return x_.order == 1 && y_.order == 1; }
  Image reduce(Backend& backend, RowSource& source) const;
  Plan expansion() const;

  // What is left of a blur of `sigma` once reducing and expanding have done their share, in coarse pixels.
  PerAxis<double> remaining(PerAxis<double> sigma) const;
  // That as one convolution, and then the expansion.
  Plan finish(PerAxis<double> sigma) const;

 private:
  SplineGrid x_;
  SplineGrid y_;
};

// The memory that a reduced image for every octave of sigma takes, up to `sigma` and beyond.
std::size_t coarse_octaves_bytes(PerAxis<double> sigma, Shape shape);

// A rectangle of a plan's output, computed from only the pixels it depends on. `source` must not stream.
Image apply_to_window(Backend& backend, const Plan& plan, const RowSource& source, Range columns, Range rows);

// The side of the squares that effects cut an image into, when each part of it needs other blurs.
inline constexpr int kWindowSide = 192;

// Writes what `render` makes of each such square.
void write_windows(Shape shape, const std::function<Image(Range columns, Range rows)>& render, RowSink& sink);

}  // namespace pyrblur
