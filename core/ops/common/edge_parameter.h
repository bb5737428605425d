#pragma once

#include <optional>
#include <string>

#include "core/ops/operation.h"

namespace pyrblur::ops {

// The parameter --edge. Without it, edges are mirrored, unless the file is tagged as a map of a sphere.
class EdgeParameter {
 public:
  // Use the second form for an operation that cannot work on a sphere.
  void declare(Parameters& parameters);
  void declare_flat(Parameters& parameters);

  bool is_given() const { return rule_.has_value(); }
  // The rule is along the displayed axes.
  EdgeRule rule() const { return rule_.value_or(EdgeRule()); }

  // Throws UsageError if a sphere was asked for. `what` names the option or the command that cannot work on
  // one.
  void require_flat(const std::string& what) const;
  // Warns if the picture is tagged as a sphere, but will be treated as flat. A user who gave --edge knows
  // that.
  void warn_if_sphere(const Picture& picture, const Job& job) const;

 private:
  Parameter& add_to(Parameters& parameters, bool allows_spheres);

  std::optional<EdgeRule> rule_;
};

}  // namespace pyrblur::ops
