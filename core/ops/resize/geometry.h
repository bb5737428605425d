#pragma once

#include <optional>

#include "core/ops/values.h"

// Works out the windows of a resized picture, and where it lies on the original.
namespace pyrblur::ops {

// Says how a picture is brought into a box that has another shape.
enum class Fit {
  inside,  // The picture keeps its shape, and the result may be smaller than the box.
  cover,   // The picture keeps its shape, and is cropped about its centre to the box.
  exact,   // The picture is stretched.
  pad,     // The picture keeps its shape, and lies in the middle of the box.
};

struct Geometry {
  Window display;              // This is the result's display window.
  Placement placement;         // This takes the result's coordinates to those of the original.
  std::optional<Window> crop;  // If this is set, the result has no pixels outside it.

  // Describes what `picture` becomes.
  Picture result_of(const Picture& picture) const;
  // Returns the same resize in other coordinates, in which the display window is `window`.
  Geometry moved_to(const Window& window) const;
};

// Throws Error if the result would be too large.
Geometry resize_geometry(const Picture& picture, const Dimensions& to, Fit fit);

}  // namespace pyrblur::ops
