#pragma once

#include "core/engine/backend.h"
#include "core/engine/plan/spline.h"

namespace pyrblur {

// A CoarseGrid is a reduced resolution from which any Gaussian blur of at least `least_sigma` can be
// finished. It lets several blurs share one pass over the full-size pixels.
class CoarseGrid {
 public:
  CoarseGrid(PerAxis<double> least_sigma, Shape shape, PerAxis<Edge> edge);

  // For small sigmas the grid is the image itself, and needs no reduction.
  bool is_full_size() const { return x_.order == 1 && y_.order == 1; }
  Image reduce(Backend& backend, RowSource& source) const;
  // Reduces an image that is already on the `finer` grid, which is cheaper than reduce(). That adds a little
  // blur, which this grid then allows for.
  Image reduce_further(Backend& backend, const CoarseGrid& finer, ConstView reduced);
  Plan expansion() const;

  // Returns the sigma, in coarse pixels, that is left of `sigma` once reducing and expanding have done their
  // share.
  PerAxis<double> remaining(PerAxis<double> sigma) const;
  // Returns the plan that convolves the reduced image by the remaining() sigma, and expands it to full size.
  Plan finish(PerAxis<double> sigma) const;

 private:
  SplineGrid x_;
  SplineGrid y_;
  // Finer grids have already blurred the image by this variance, in square pixels.
  PerAxis<double> inherited_variance_;
};

// Returns a plan that enlarges bilinearly, or shrinks by averaging with a tent filter.
Plan resampling_plan(PerAxis<int> from, PerAxis<int> to);
Image resample(Backend& backend, ConstView image, int width, int height);

}  // namespace pyrblur
