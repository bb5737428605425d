#pragma once

#include "core/ops/operation.h"

namespace pyrblur::ops {

// A rectangle in which an effect is computed.
struct MaskedArea {
  PerAxis<Range> area;
  Range rows_read;
  std::function<Pump(RowSink&)> start;  // writes it, in the coordinates of the whole picture
};

// Writes input + coverage * (effect - input). Where the coverage is 0, which includes all that lies outside
// `areas`, the input is copied. `ahead` is what the effect reads, and is told which rows it will not need.
Pump start_masked(std::vector<MaskedArea> areas, RowFunction coverage, std::vector<int> input_channels,
                  RowSource& ahead, RowSource& input, RowSink& sink);

}  // namespace pyrblur::ops
