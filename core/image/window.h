#pragma once

#include <cmath>

#include "core/image/edge.h"
#include "core/image/image.h"

namespace pyrblur {

// A rectangle in the file's pixel coordinates.
struct Window {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
  bool operator==(const Window&) const = default;
};

// The columns and rows that `window` takes up, counted from the corner of `frame`.
inline Range columns_in(const Window& frame, const Window& window) {
  return shifted({0, window.width}, window.x - frame.x);
}
inline Range rows_in(const Window& frame, const Window& window) {
  return shifted({0, window.height}, window.y - frame.y);
}

// The smallest that holds both. Throws Error if that is too large.
Window bounding_window(const Window& a, const Window& b);
// What they have in common, which may have no width or no height.
Window overlap(const Window& a, const Window& b);

// Where a picture that was resized lies on the one that it was made from: position p, counted in pixel edges,
// was offset + scale * p.
struct Placement {
  PerAxis<double> offset;
  PerAxis<double> scale{1, 1};

  // The pixel that was under the centre of pixel `x` or `y`.
  int nearest_x(int x) const { return static_cast<int>(std::floor(offset.x + scale.x * (x + 0.5))); }
  int nearest_y(int y) const { return static_cast<int>(std::floor(offset.y + scale.y * (y + 0.5))); }

  // That of a picture that lies at `next` on this one.
  Placement then(const Placement& next) const {
    return {{offset.x + scale.x * next.offset.x, offset.y + scale.y * next.offset.y},
            {scale.x * next.scale.x, scale.y * next.scale.y}};
  }

  bool operator==(const Placement&) const = default;
};

}  // namespace pyrblur
