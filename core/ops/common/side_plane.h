#pragma once

#include "core/ops/operation.h"

namespace pyrblur::ops {

// A picture that an operation reads beside its input: a mask, a width map, a depth map or a level.
struct SideInput {
  std::shared_ptr<Input> input;
  std::string name;  // for messages

  // A part's whole canvas. NaN stays, and is reported.
  Image read(int part, Job& job) const;
};

// One channel of a side input, laid over a picture as both are displayed. A file with a part for each of the
// job's pictures gives each its own, and any other gives all its first.
class SidePlane {
 public:
  SidePlane(SideInput side, Picture picture, const Context& context);

  // As displayed. The plane is measured against the picture's display window, or its whole canvas.
  PerAxis<int> size() const;
  PerAxis<int> picture_size() const;
  bool has_same_size() const;
  bool has_same_shape() const;  // within the rounding of a resize

  // Over the picture's whole canvas, resampled if need be. It may hold NaN only if it has the same size.
  // `read_preferred` reads a part's whole canvas; if there is none or it gives no pixels, luminance is taken.
  using Read = std::function<Image(const SideInput&, int part, Job&)>;
  Image read(const Read& read_preferred = {}) const;

  std::size_t bytes() const;

 private:
  const Picture& own() const { return side_.input->parts()[part_]; }

  SideInput side_;
  Picture picture_;
  Job& job_;
  int part_;
};

// Of the main layer. Grey stays exact: white must be 1, and a depth must equal the focus.
Image luminance_plane(ConstView pixels, const Layer& layer);

}  // namespace pyrblur::ops
