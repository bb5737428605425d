#pragma once

#include <string>

#include "core/engine/work.h"
#include "core/ops/convolve/kernel.h"

// The planner applies an arbitrary kernel in one of three ways: as a separable plan, directly, or by FFT.
namespace pyrblur {

// Near these limits, a separable or a direct convolution takes as long as Fourier tiles. Beyond both, the
// planner uses Fourier tiles.
inline constexpr int kMostSeparableTaps = 400;  // counts both axes together
inline constexpr int kMostDirectTaps = 128;     // counts only nonzero taps

struct Convolution {
  Work work;        // holds a plan if the kernel is separable
  std::string way;  // describes the chosen way, for the log
};

// Returns the cheapest way to apply `kernel` to pictures of this size. `kernel_channels` gives the kernel's
// channel for each channel of the picture, or is empty if the kernel has only one.
Convolution plan_convolution(Backend& backend, const Kernel& kernel, PerAxis<int> size, PerAxis<Edge> edge,
                             const std::vector<int>& kernel_channels = {});

}  // namespace pyrblur
