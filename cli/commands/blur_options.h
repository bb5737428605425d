#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/args/options.h"
#include "cli/args/size.h"
#include "cli/batch/recipe.h"
#include "cli/commands/filter_options.h"
#include "core/ops/blur/blur_operation.h"

namespace pyrblur::cli {

// The options that describe a blur. A command declares those that it honours; the others keep their defaults.
class BlurOptions {
 public:
  // --sigma and --width. `what` completes "Standard deviation of ...".
  void declare_size(Options& options, const std::string& what = "the blur");
  // --levels, --filter, --synthesis and --method.
  void declare_method(Options& options);
  void declare_edge(Options& options);

  // Throws UsageError unless there is a size and the options go together. Then fills in the recipe's `sizes`
  // and `cpu_only`.
  void apply_to(batch::Recipe& recipe) const;

  bool has_size() const { return !sizes_.empty(); }

  // The sizes of an output are those of whichever step has several.
  ops::Blur blur_for(const batch::Output& output) const {
    return blur_of(sizes_.at(sizes_.size() > 1 ? output.size : 0));
  }

 private:
  void add_size(const std::string& text, Size::Kind kind);
  std::optional<PaperFilter> paper_filter(Size::Kind kind) const;
  ops::Blur blur_of(const Size& size) const;

  std::vector<Size> sizes_;
  std::vector<std::string> size_texts_;
  std::optional<EdgeRule> edge_;
  FilterOptions filter_;
  Method method_ = Method::pyramid;
};

}  // namespace pyrblur::cli
