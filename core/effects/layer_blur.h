#pragma once

#include "core/backend.h"
#include "core/convolve/kernel.h"
#include "core/effects/defocus.h"

namespace pyrblur {

// The blur of one depth layer, which is asked for a rectangle at a time.
class LayerBlur {
 public:
  static PerAxis<int> support_radius(const ThinLens& lens, float defocus);
  // For all layers together, whose pixels have this shape.
  static std::size_t bytes(Backend& backend, const ThinLens& lens, Shape shape);

  // A wide Gaussian reads `pixels` here, once for all rectangles.
  LayerBlur(Backend& backend, const ThinLens& lens, float defocus, RowSource&& pixels);

  // The sink sees the rectangle as an image of its own.
  void run(RowSource&& pixels, PerAxis<Range> area, RowSink& sink) const;

 private:
  void run_aperture(RowSource&& pixels, PerAxis<Range> area, RowSink& sink) const;

  Backend& backend_;
  Plan plan_;     // the last or the only one
  Image coarse_;  // what that starts from, unless it is the pixels
  // An aperture is applied between this and the plan, on a grid that is coarse for a large one.
  Plan reduction_;
  Kernel aperture_;
};

}  // namespace pyrblur
