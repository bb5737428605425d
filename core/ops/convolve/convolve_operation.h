#pragma once

#include "core/ops/common/side_plane.h"
#include "core/ops/convolve/kernel.h"
#include "core/ops/size.h"

// Blurs by kernels other than an upright Gaussian. Sizes, edges and angles are as the picture is displayed,
// and angles are in degrees, anticlockwise from the right.
namespace pyrblur::ops {

// How far a kernel that pyrblur makes may reach, in pixels.
inline constexpr int kMostKernelReach = 8192;
inline constexpr int kMostBlades = 64;

struct KernelFile {
  SideInput file;  // grey or RGB, centred on the pixel at half its size, rounded down
  bool normalises = true;
};

Operation convolve(const KernelFile& kernel, PerAxis<Edge> edge);
// A disc if there are no blades.
Operation lens(Length radius, int blades, double angle, PerAxis<Edge> edge);
Operation motion(Length length, double angle, PerAxis<Edge> edge);

// For operations that build on these.
Stage kernel_file_stage(const Picture& picture, const KernelFile& kernel, PerAxis<Edge> edge,
                        const Context& context);
Stage turned_blur_stage(const Picture& picture, PerAxis<double> sigma, double angle, PerAxis<Edge> edge,
                        const Context& context);

}  // namespace pyrblur::ops
