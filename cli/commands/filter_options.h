#pragma once

#include <optional>
#include <string>

#include "cli/args/options.h"
#include "core/engine/plan/filters.h"

namespace pyrblur::cli {

// --filter and --synthesis.
class FilterOptions {
 public:
  void declare(Options& options, std::string filter_help);

  bool names_analysis() const { return !analysis_.empty(); }
  // Nothing for the Gaussian. Throws UsageError.
  std::optional<PaperFilter> resolve(const std::string& default_analysis) const;

 private:
  std::string analysis_;
  std::optional<SynthesisFilter> synthesis_;
};

}  // namespace pyrblur::cli
