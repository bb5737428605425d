#pragma once

#include <string>

#include "core/convolve/kernel.h"
#include "core/work.h"

namespace pyrblur {

// The planner's limits, near which its ways take equal time. Beyond both it uses Fourier tiles.
inline constexpr int kMostSeparableTaps = 400;  // of both axes together
inline constexpr int kMostDirectTaps = 128;     // that are not 0

struct Convolution {
  Work work;        // a plan, if the kernel is separable
  std::string way;  // in words
};

// The cheapest way to apply a kernel to pictures of this size. `kernel_channels` has the kernel's channel for
// each of the picture's, or is empty if the kernel has only one.
Convolution plan_convolution(Backend& backend, const Kernel& kernel, PerAxis<int> size, PerAxis<Edge> edge,
                             const std::vector<int>& kernel_channels = {});

}  // namespace pyrblur
