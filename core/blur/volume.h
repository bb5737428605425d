#pragma once

#include "core/blur/blur.h"

namespace pyrblur {

// Throws UsageError unless the method of `spec` can blur across pages.
void validate_for_volume(const BlurSpec& spec);

// Blurs equal pages, which lie from top to bottom in one image: each by `spec`, and then by `sigma_z` with
// the same filter and method across those that have the same number in `stacks`.
Image blur_volume(Backend& backend, const BlurSpec& spec, double sigma_z, Edge edge_z, ConstView stack,
                  const std::vector<int>& stacks);

}  // namespace pyrblur
