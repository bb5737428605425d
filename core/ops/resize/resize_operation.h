#pragma once

#include "core/ops/operation.h"

namespace pyrblur::ops {

struct Resize {
  enum class Fit {
    inside,  // keeps the shape, within the size
    cover,   // keeps the shape, and crops about the centre to the size
    exact,   // stretches
  };

  // In pixels as displayed. A side that is 0 follows the other. If both are, the size is `percent` of the
  // picture's.
  int width = 0;
  int height = 0;
  double percent = 100;
  Fit fit = Fit::inside;
};

// The picture is resampled with B-splines, which neither alias nor ring but are soft. That softness is then
// taken out on the smaller of the two pictures: after shrinking, or before enlarging.
Operation resize(const Resize& settings);

}  // namespace pyrblur::ops
