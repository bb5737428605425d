#include "cli/commands/blur_options.h"
#include "cli/commands/step.h"
#include "core/ops/tone/split_operation.h"

namespace pyrblur::cli {
namespace {

class SplitCommand final : public Step {
 public:
  About about() const override {
    return {.name = "split",
            .summary = "Split images into base and detail layers, for tone mapping",
            .usage = "INPUT... -s SIGMA --base OUTPUT --detail OUTPUT [OPTION...]",
            .examples = {"pyrblur split scene.exr -s 2% --edge-aware --base base.exr --detail detail.exr",
                         "pyrblur split renders/ -s 8 -s 32 --base 'base/{stem}_{size}.exr'"}};
  }

  void declare(Options& options) override {
    options.group("Layers");
    options.text("--base", "OUTPUT", "Where the smoothed luminance goes: a file, folder or template", base_)
        .path()
        .common();
    options.text("--detail", "OUTPUT", "Where the colour divided by the base goes", detail_).path().common();
    options.flag("--edge-aware", "Keep strong edges in the base", edge_aware_).common();
    options.real("--edge-stops", "STOPS", "The variation from which --edge-aware sees an edge (1)",
                 edge_stops_, 0.01, 100);
    blur_.declare_size(options, "the smoothing");
    blur_.declare_edge(options);
  }

  Traits traits() const override {
    return {.place = Traits::Place::last, .takes_mask = false, .takes_output = false};
  }

  void check(batch::Recipe& recipe, const batch::Settings&) override {
    if (edge_stops_ && !edge_aware_) throw UsageError("--edge-stops needs --edge-aware");
    recipe.targets = {{"--base", base_}, {"--detail", detail_}};
    recipe.default_format = io::find_format("exr");
    recipe.lossless = true;
    blur_.apply_to(recipe);
  }

  Maker operations(const Request&) const override {
    return [this, splitter = ops::Splitter()](const batch::Output& output) {
      const ops::Split split{blur_.blur_for(output), edge_aware_,
                             edge_stops_.value_or(ops::Split().edge_stops)};
      return output.target == 0 ? splitter.base(split) : splitter.detail(split);
    };
  }

 private:
  BlurOptions blur_;
  std::string base_;
  std::string detail_;
  bool edge_aware_ = false;
  std::optional<double> edge_stops_;
};

}  // namespace

std::unique_ptr<Command> split_command() { return std::make_unique<SplitCommand>(); }

}  // namespace pyrblur::cli
