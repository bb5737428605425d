#pragma once

#include "core/ops/operation.h"

namespace pyrblur::ops {

// Mixes the result of an operation into that operation's input, by a mask. The effect is first converted to
// the input's channels, primaries and kind of values, so the picture stays what it was wherever the mask is
// 0. `integer_curve` is set if the effect holds the integer codes that an output with that curve should get.
NodePtr masked(const NodePtr& original, const NodePtr& effect,
               const std::shared_ptr<graph::CoverageNode>& mask, graph::PartialCoverage partial,
               const std::optional<Curve>& integer_curve);

}  // namespace pyrblur::ops
