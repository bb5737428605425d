#pragma once

#include "core/blur/blur.h"

// Fractional levels of the pairs of filters for which one plan cannot hold them. `spec` must have a filter.
namespace pyrblur {

// As given, or for its sigma.
PerAxis<double> levels_of(const BlurSpec& spec);

// Also false if `spec` has no filter.
bool needs_blend_of_plans(const BlurSpec& spec);

// The pyramid is linear, so a fractional level equals a blend of the results for the whole ones around it.
Work level_blend_work(Backend& backend, const BlurSpec& spec, Shape shape);

}  // namespace pyrblur
