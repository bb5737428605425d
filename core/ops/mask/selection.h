#pragma once

#include <optional>
#include <vector>

#include "core/ops/operation.h"

namespace pyrblur::ops {

// The parameters that say which pixels a step changes: those that are white in a mask file, and those in
// regions.
class Selection {
 public:
  // If `marks_holes`, the selection says what to fill in, rather than where to apply an effect.
  void declare(Parameters& parameters, bool marks_holes);
  // Throws UsageError if the parameters do not go together.
  void check() const;

  bool is_given() const { return !file_.text.empty() || !regions_.empty(); }

  // Returns the selection on a picture, or null if none is given. Throws Error if the file has another shape
  // than the picture, or if a region lies outside it. The node throws Error when it is loaded if nothing is
  // selected.
  std::shared_ptr<graph::CoverageNode> coverage(const Picture& picture, const Context& context) const;

 private:
  void report_empty(const Job& job, const std::string& name) const;

  ImageArgument file_;
  std::vector<Region> regions_;
  bool is_inverted_ = false;
  std::optional<Size> feather_;
  bool marks_holes_ = false;
};

}  // namespace pyrblur::ops
