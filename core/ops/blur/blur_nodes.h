#pragma once

#include "core/ops/average.h"
#include "core/ops/blur/blur.h"

// The nodes of a blur, for every operation that is built on one.
namespace pyrblur::ops {

// Beyond this many sigmas, a blur is below half a step of 8-bit alpha. A canvas grows by this much.
inline constexpr double kGrowSigmas = 3;

// Returns a node that has `source` blurred, within the window of `source`.
NodePtr blurred(const NodePtr& source, const BlurSpec& spec, const Job& job);

// Returns the blur of one page of a volume: each page is blurred by `spec`, and then the pages are blurred
// across by `sigma_z`. `samples_of` gives the samples of any page, over the same window. They are averaged as
// by Average.
NodePtr blurred_across_pages(const std::function<NodePtr(const Context&)>& samples_of, const BlurSpec& spec,
                             double sigma_z, const Context& context);

// Throws UsageError if the method of `spec` cannot blur across pages by `sigma_z`.
void validate_across_pages(const BlurSpec& spec, double sigma_z);

}  // namespace pyrblur::ops
