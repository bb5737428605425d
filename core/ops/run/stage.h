#pragma once

#include "core/ops/run/gaps.h"

namespace pyrblur::ops {

// A stage's input, as often as it needs it. One source may stand for all three if it is in memory, and
// `behind` may always stand for `untouched`.
struct StageSources {
  std::shared_ptr<RowSource> ahead;   // for the work
  std::shared_ptr<RowSource> behind;  // for Stage::after, in step with the output
  std::shared_ptr<RowSource>
      untouched;  // for the mask, likewise; with its gaps, and from the file if it can be
};

// `bounds` are those of an input that has gaps to leave out. The sink must outlive the pump.
Pump start_stage(Backend& backend, Stage stage, const StageSources& sources, std::vector<Bounds> bounds,
                 RowSink& sink);

// The cost of that, on an input of `channels`.
Cost stage_cost(const Stage& stage, int channels, bool has_gaps);

}  // namespace pyrblur::ops
