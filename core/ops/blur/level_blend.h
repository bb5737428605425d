#pragma once

#include "core/ops/blur/blur.h"

// Some pairs of filters cannot do a fractional level in one plan. These functions blur by such a level by
// blending the results of several plans. Unless stated otherwise, `spec` must have a filter.
namespace pyrblur {

// Returns the levels that `spec` gives, or else the levels that match its sigma.
PerAxis<double> levels_of(const BlurSpec& spec);

// Returns whether `spec` has a fractional level that one plan cannot do. Returns false if it has no filter.
bool needs_blend_of_plans(const BlurSpec& spec);

// Returns the work that blends the results of the whole levels on either side. The pyramid is linear, so that
// blend equals the fractional level.
Work level_blend_work(Backend& backend, const BlurSpec& spec, Shape shape);

}  // namespace pyrblur
