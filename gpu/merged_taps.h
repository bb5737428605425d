#pragma once

#include <span>
#include <vector>

#include "gpu/lookups.h"

namespace pyrblur::gpu {

// The most that merging changes a weight, as a share of the largest one. A tenth of the promised accuracy.
inline constexpr double kMergeTolerance = 1e-4;

// Lookups for a kernel of non-negative `weights`, with texels counted from the first weight. Two taps share
// a lookup only if an offset of 8 bits keeps both accurate.
std::vector<Lookup> merged_lookups(std::span<const float> weights);

}  // namespace pyrblur::gpu
