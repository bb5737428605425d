#pragma once

#include <vector>

#include "core/image/image.h"

namespace pyrblur {

// Holes lists the pixels of a plane that are below 1, and so not fully known, as runs along its rows.
class Holes {
 public:
  static std::size_t bytes(Shape shape);
  explicit Holes(ConstView known);

  bool empty() const { return count_ == 0; }
  const std::vector<Range>& runs(int y) const { return runs_[y]; }
  // Calls `visit` with each range of columns in row `y` that is in a hole or touches one. The ranges may
  // overlap.
  void for_each_run_with_rim(int y, const auto& visit) const {
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, shape_.height - 1); ++row) {
      for (const Range run : runs_[row]) visit(clipped({0, shape_.width}, {run.first - 1, run.last + 1}));
    }
  }

  // Labels the connected components: returns the index of each run's hole, for the runs from the top left on.
  // Runs that touch, even at a corner, are in the same hole. Holes are numbered from 0 as they appear.
  std::vector<int> labels() const;

 private:
  Shape shape_;
  std::vector<std::vector<Range>> runs_;
  std::size_t count_ = 0;
};

}  // namespace pyrblur
