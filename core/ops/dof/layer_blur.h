#pragma once

#include "core/engine/backend.h"
#include "core/ops/convolve/kernel.h"
#include "core/ops/dof/defocus.h"

namespace pyrblur {

// A LayerBlur blurs one depth layer, a rectangle at a time.
class LayerBlur {
 public:
  // Returns how many pixels the blur spreads along each axis.
  static PerAxis<int> support_radius(const ThinLens& lens, float defocus);
  // Returns the bytes needed for all layers together. `shape` is that of one layer's pixels.
  static std::size_t bytes(Backend& backend, const ThinLens& lens, Shape shape);

  // For a wide Gaussian, the constructor reads and reduces `pixels`, once for all rectangles.
  LayerBlur(Backend& backend, const ThinLens& lens, float defocus, RowSource&& pixels);

  // Writes the rectangle `area` of the blurred layer. The sink sees the rectangle as an image of its own.
  void run(RowSource&& pixels, PerAxis<Range> area, RowSink& sink) const;

 private:
  void run_aperture(RowSource&& pixels, PerAxis<Range> area, RowSink& sink) const;

  Backend& backend_;
  // This plan produces the output. For a narrow Gaussian it is the whole blur.
  Plan plan_;
  // For a wide Gaussian, `plan_` starts from this reduced layer. Otherwise the image is empty.
  Image coarse_;
  // An aperture is applied between `reduction_` and `plan_`, on a grid that is coarse if the aperture is
  // large.
  Plan reduction_;
  Kernel aperture_;
};

}  // namespace pyrblur
