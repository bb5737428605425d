#pragma once

#include <optional>
#include <string>

#include "core/engine/plan/filters.h"
#include "core/ops/parameters.h"

namespace pyrblur::ops {

// The parameters --filter and --synthesis, which choose one of the papers' pyramid filters.
class FilterParameters {
 public:
  void declare(Parameters& parameters, std::string filter_help);

  bool names_analysis() const { return !analysis_.empty(); }
  // Returns the filter, or nothing for the Gaussian. Throws UsageError if the two parameters do not go
  // together.
  std::optional<PaperFilter> resolve(const std::string& default_analysis) const;

 private:
  std::string analysis_;
  std::optional<SynthesisFilter> synthesis_;
};

}  // namespace pyrblur::ops
