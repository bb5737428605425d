#pragma once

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

// Bilinear, and averaging where it shrinks.
Plan resampling_plan(PerAxis<int> from, PerAxis<int> to);
Image resample(Backend& backend, ConstView image, int width, int height);

}  // namespace pyrblur
