#pragma once

#include "core/ops/run/gaps.h"

namespace pyrblur::ops {

// An average can leave samples out: it runs on weight * sample and on the weight, and the one is divided by
// the other. The weight is the mask's, if there is one, and zero at a gap.

// How many channels that adds to `channels`.
int weight_channels(int channels, bool is_masked, bool has_gaps);

// Makes an average on a picture of `channels` do so. `coverage` and `bounds` are empty without a mask and
// without gaps.
void add_weights(Stage& stage, int channels, const RowFunction& coverage, std::vector<Bounds> bounds);

}  // namespace pyrblur::ops
