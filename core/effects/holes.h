#pragma once

#include <vector>

#include "core/image/image.h"

namespace pyrblur {

// The pixels of a plane that are below 1, as runs along its rows.
class Holes {
 public:
  static std::size_t bytes(Shape shape);
  explicit Holes(ConstView known);

  bool empty() const { return count_ == 0; }
  const std::vector<Range>& runs(int y) const { return runs_[y]; }
  // Calls `visit` with the columns of row `y` that are in a hole or touch one. They may overlap.
  void for_each_run_with_rim(int y, const auto& visit) const {
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, shape_.height - 1); ++row) {
      for (const Range run : runs_[row]) visit(clipped({0, shape_.width}, {run.first - 1, run.last + 1}));
    }
  }

  // For each run, from the top left on, the number of its hole. Runs that touch, even at a corner, are in the
  // same hole. Holes are numbered from 0 as they appear.
  std::vector<int> labels() const;

 private:
  Shape shape_;
  std::vector<std::vector<Range>> runs_;
  std::size_t count_ = 0;
};

}  // namespace pyrblur
