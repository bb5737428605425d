#pragma once

#include <span>
#include <vector>

#include "gpu/lookups.h"

// Merging two neighbouring taps into one bilinear lookup halves the fetches of a convolution.
namespace pyrblur::gpu {

// Merging changes a weight by at most this share of the largest weight. That is a tenth of the promised
// accuracy.
inline constexpr double kMergeTolerance = 1e-4;

// Returns the lookups for a kernel of non-negative `weights`, with texels counted from the first weight. Two
// taps share a lookup only if an offset of 8 bits keeps both accurate.
std::vector<Lookup> merged_lookups(std::span<const float> weights);

}  // namespace pyrblur::gpu
