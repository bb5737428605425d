#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/args/options.h"
#include "cli/args/size.h"
#include "cli/batch/batch.h"
#include "cli/commands/filter_options.h"
#include "core/blur/blur.h"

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

  const std::vector<Size>& sizes() const { return sizes_; }
  const EdgeRule& edge_rule() const { return edge_; }

  // The blur of one size for a part, in its stored axes.
  BlurSpec spec(int size, const io::Part& part) const;
  // What can be known before an image is open. A percentage is checked on each image instead.
  BlurSpec spec_for_any_image(int size) const;

 private:
  void add_size(const std::string& text, Size::Kind kind);
  std::optional<PaperFilter> paper_filter(Size::Kind kind) const;
  BlurSpec checked_spec(Size::Kind kind, PerAxis<double> amount, PerAxis<Edge> edge) const;

  std::vector<Size> sizes_;
  EdgeRule edge_;
  FilterOptions filter_;
  Method method_ = Method::pyramid;
};

}  // namespace pyrblur::cli
