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
  // The same from an image that is already on a finer grid, which is cheaper. It adds a little blur, which
  // this grid then allows for.
  Image reduce_further(Backend& backend, const CoarseGrid& finer, ConstView reduced);
  Plan expansion() const;

  // What is left of a blur of `sigma` once reducing and expanding have done their share, in coarse pixels.
  PerAxis<double> remaining(PerAxis<double> sigma) const;
  // That as one convolution, and then the expansion.
  Plan finish(PerAxis<double> sigma) const;

 private:
  SplineGrid x_;
  SplineGrid y_;
  PerAxis<double> inherited_variance_;  // from finer grids, in square pixels
};

// A rectangle of a plan's output, computed from only the pixels it depends on. `source` must not stream.
// The sink sees the rectangle as an image of its own.
void run_in_window(Backend& backend, const Plan& plan, const RowSource& source, Range columns, Range rows,
                   RowSink& sink);

// The side of the squares that effects cut an image into, when each part of it needs other blurs.
inline constexpr int kWindowSide = 192;

// Writes what `render` makes of each such square.
void write_windows(Shape shape, const std::function<Image(Range columns, Range rows)>& render, RowSink& sink);

}  // namespace pyrblur
