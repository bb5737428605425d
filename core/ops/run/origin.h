#pragma once

#include "core/ops/run/gaps.h"

namespace pyrblur::ops {

// Where a run of stages gets its pixels: a part of the job's input, or an image in memory.
struct Origin {
  using Open = std::function<std::shared_ptr<RowSource>(Window canvas)>;

  Open open;
  Open open_untouched;  // the same picture before anything was held or filled in
  bool is_held = false;
  bool may_have_gaps = false;
  bool is_input = false;  // of the job, whose gaps have yet to be reported

  static Origin of_part(Input& input, int part);
  // `pixels` cover `canvas`, and count as zero outside `data`. `owner` is kept alive.
  static Origin of_image(ConstView pixels, Window canvas, Window data,
                         const std::shared_ptr<const void>& owner);

  // The same in memory over `canvas`, where it is known whether there are gaps. Any throw GapFound unless
  // `is_careful`.
  Origin held(Window canvas, Job& job, bool is_careful) const;
  // For one that is held: its gaps filled in from around them.
  Origin filled(Window canvas) const;
};

}  // namespace pyrblur::ops
