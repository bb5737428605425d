#pragma once

#include "core/ops/blur/blur.h"

// This blur treats the pages of a file as the slices of a volume.
namespace pyrblur {

// Throws UsageError unless the method of `spec` can blur across pages.
void validate_for_volume(const BlurSpec& spec);

// Blurs pages of equal size, which lie from top to bottom in `stack`. Each page is first blurred by `spec`.
// Pages that have the same number in `stacks` then form a volume, which is blurred across its pages by
// `sigma_z` with the same filter and method.
Image blur_volume(Backend& backend, const BlurSpec& spec, double sigma_z, Edge edge_z, ConstView stack,
                  const std::vector<int>& stacks);

}  // namespace pyrblur
