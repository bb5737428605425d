#pragma once

#include "core/blur/blur.h"

namespace pyrblur {

// Throws UsageError unless the method of `spec` can blur across pages.
void validate_for_volume(const BlurSpec& spec);

// Blurs `pages` equal pages, stacked from top to bottom in one image: each by `spec`, and across them by
// `sigma_z` with the same filter and method.
Image blur_volume(Backend& backend, const BlurSpec& spec, double sigma_z, Edge edge_z, ConstView stack,
                  int pages);

}  // namespace pyrblur
