#pragma once

#include "core/ops/blur/blur_operation.h"
#include "core/ops/common/side_plane.h"

namespace pyrblur::ops {

struct Glow {
  Blur core;                        // the glow is the mean of this blur, and of two and four times its size
  std::optional<double> threshold;  // a colour glows from here, and in full from twice as much
  double strength = 0.25;           // the share of its light that it adds
  std::optional<SideInput> kernel;  // a point-spread function, in place of the size of `core`
};

// The picture plus the glow of each layer. Alpha grows where the glow lights a transparent area.
Operation glow(const Glow& glow);

}  // namespace pyrblur::ops
