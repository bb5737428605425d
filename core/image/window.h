#pragma once

#include "core/image/edge.h"

namespace pyrblur {

// A rectangle in the file's pixel coordinates.
struct Window {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
  bool operator==(const Window&) const = default;
};

// Where a picture that was resized lies on the one that it was made from: position p, counted in pixel edges,
// was offset + scale * p.
struct Placement {
  PerAxis<double> offset;
  PerAxis<double> scale{1, 1};

  bool operator==(const Placement&) const = default;
};

}  // namespace pyrblur
