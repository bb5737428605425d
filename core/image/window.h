#pragma once

#include <cmath>

#include "core/image/edge.h"
#include "core/image/image.h"

namespace pyrblur {

// A Window is a rectangle in the file's pixel coordinates.
struct Window {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
  bool operator==(const Window&) const = default;
};

// These two functions return the columns and rows that `window` takes up, counted from the corner of `frame`.
inline Range columns_in(const Window& frame, const Window& window) {
  return shifted({0, window.width}, window.x - frame.x);
}
inline Range rows_in(const Window& frame, const Window& window) {
  return shifted({0, window.height}, window.y - frame.y);
}

// Returns the smallest window that contains both `a` and `b`. Throws Error if a side would exceed kMaxSide.
Window bounding_window(const Window& a, const Window& b);
// Returns the intersection of `a` and `b`, which may have no width or no height.
Window overlap(const Window& a, const Window& b);

// A Placement says where a resized picture lies on its original. Position p, measured from the pixel edge at
// 0, corresponds to offset + scale * p in the original.
struct Placement {
  PerAxis<double> offset;
  PerAxis<double> scale{1, 1};

  // These two functions return the original's pixel under the centre of column `x` or row `y`. A centre may
  // lie on the line between two pixels. It then gets the one that is displayed later, which is the earlier
  // one in storage if the axis `is_mirrored`.
  int nearest_x(int x, bool is_mirrored) const {
    return pixel_at(offset.x + scale.x * (x + 0.5), is_mirrored);
  }
  int nearest_y(int y, bool is_mirrored) const {
    return pixel_at(offset.y + scale.y * (y + 0.5), is_mirrored);
  }
  static int pixel_at(double position, bool is_mirrored) {
    constexpr double kAboveRounding = 1e-7;
    return static_cast<int>(std::floor(position + (is_mirrored ? -kAboveRounding : kAboveRounding)));
  }

  // Returns the placement on the original of a further picture, which lies at `next` on the resized one.
  Placement then(const Placement& next) const {
    return {{offset.x + scale.x * next.offset.x, offset.y + scale.y * next.offset.y},
            {scale.x * next.scale.x, scale.y * next.scale.y}};
  }

  // Returns the placement of the original picture on this one.
  Placement inverse() const {
    return {{-offset.x / scale.x, -offset.y / scale.y}, {1 / scale.x, 1 / scale.y}};
  }

  bool operator==(const Placement&) const = default;
};

}  // namespace pyrblur
