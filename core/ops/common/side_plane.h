#pragma once

#include <functional>
#include <string_view>

#include "core/ops/invalid_samples.h"
#include "core/ops/operation.h"

// Reads the pictures that an operation takes beside its input.
namespace pyrblur::ops {

// Reads the whole canvas of a part. NaN stays in the image, and is reported with `treatment`.
Image read_side_input(const SideInput& side, int part, const Job& job,
                      std::string_view treatment = kFilledIn);

// Returns the luminance of a layer. Grey stays exact, because white must be 1, and a depth must equal the
// focus.
Image luminance_plane(ConstView pixels, const Layer& layer);

// One channel of a side input, laid over a picture as both are displayed. If the file has a part for each of
// the job's pictures, each picture gets its own part. Otherwise they all get the first.
class SidePlane {
 public:
  SidePlane(SideInput side, Picture picture, const Context& context);

  // These return the sizes of the plane and of the picture's display window, as displayed.
  PerAxis<int> size() const;
  PerAxis<int> picture_size() const;
  // Returns whether the plane has the size of either the picture's display window or its whole canvas.
  bool has_same_size() const;
  // Returns whether the two have the same aspect ratio, allowing for the rounding of a resize.
  bool has_same_shape() const;

  // Returns the plane over the picture's whole canvas, resampled if need be. It may hold NaN only if it was
  // not resampled. `read_plane` gives one channel of a part's whole canvas. Without it, the luminance is
  // taken.
  using Read = std::function<Image(const SideInput&, int part, const Job&)>;
  Image read(const Read& read_plane = {}) const;

  // Returns the memory that read() needs, including its result and the filling of any NaN in it.
  std::size_t bytes() const;

 private:
  const Picture& own() const { return side_.input->parts()[part_]; }

  SideInput side_;
  Picture picture_;
  const Job& job_;
  int part_;
};

}  // namespace pyrblur::ops
