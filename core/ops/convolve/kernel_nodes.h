#pragma once

#include <string>

#include "core/ops/convolve/kernel.h"
#include "core/ops/operation.h"

// The nodes that convolve a picture with any kernel. Kernels, edge rules and angles are as the picture is
// displayed.
namespace pyrblur::ops {

// A kernel that pyrblur makes itself may have this radius at most, in pixels.
inline constexpr int kMostKernelRadius = 8192;
inline constexpr int kMostBlades = 64;

// Declares --angle, in degrees anticlockwise from the right. `what` completes the help's "Turn ...".
Parameter& declare_angle(Parameters& parameters, const std::string& what, double& degrees);

// Throws Error if a kernel with this radius would be too large, or would not fit into the job's memory.
void require_room_for_kernel(PerAxis<double> radius, const Job& job);

// Reads a grey or RGB image as a kernel, centred on the pixel at half its size, rounded down.
Kernel read_kernel(const SideInput& file, bool normalises, const Job& job);

// Convolves `source`, which must hold no invalid samples. Unless `is_normalised`, alpha gets a kernel of its
// own that does sum to 1.
NodePtr convolved(const NodePtr& source, Kernel kernel, bool is_normalised, PerAxis<Edge> edge,
                  const Job& job);

// Convolves with a grey kernel that sums to 1 and has no negative weights. This is an average, so it leaves
// out invalid samples and what the step's mask does not select.
NodePtr kernel_average(const NodePtr& samples, Kernel kernel, PerAxis<Edge> edge, const Context& context);

}  // namespace pyrblur::ops
