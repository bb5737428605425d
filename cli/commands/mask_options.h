#pragma once

#include "cli/args/options.h"
#include "cli/batch/recipe.h"
#include "core/ops/mask/mask.h"

namespace pyrblur::cli {

// --mask, --region, --invert-mask and --feather.
class MaskOptions {
 public:
  // `file_help`, if there is one, replaces that of --mask, which is then a common option.
  void declare(Options& options, const std::string& file_help = {});
  // Throws UsageError.
  void check(batch::Recipe& recipe);

  bool is_given() const { return !file_.empty() || !selection_.regions.empty(); }
  ops::Selection selection(const batch::Files& files) const;

 private:
  std::string file_;
  int side_input_ = 0;
  bool is_feathered_ = false;
  ops::Selection selection_;
};

}  // namespace pyrblur::cli
