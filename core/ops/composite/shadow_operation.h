#pragma once

#include "core/ops/blur/blur_operation.h"

namespace pyrblur::ops {

inline constexpr int kMaxOffset = 1 << 20;

struct Shadow {
  Size size;
  PerAxis<int> offset;            // to the right and down, as displayed
  std::array<float, 3> colour{};  // linear
  float opacity = 0.6F;
  bool grows = false;  // enlarges the canvas to hold the shadow
};

// Puts a soft shadow of the main layer's alpha under that layer. Outside the picture is transparent.
Operation shadow(const Shadow& shadow);

}  // namespace pyrblur::ops
