#include "cli/commands/blur_options.h"
#include "cli/commands/kernel_options.h"
#include "cli/commands/step.h"
#include "core/ops/composite/glow_operation.h"

namespace pyrblur::cli {
namespace {

class GlowCommand final : public Step {
 public:
  About about() const override {
    return {.name = "glow",
            .summary = "Add bloom around highlights",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur glow scene.exr -o bloom.exr -s 1% --threshold 2 --strength 0.1"}};
  }

  void declare(Options& options) override {
    options.group("Glow");
    blur_.declare_size(options, "the glow's core");
    options.text("--kernel", "FILE", "A point-spread function, in place of a size", kernel_).path();
    options
        .real("--threshold", "T", "Linear light from which a colour glows (1; 0.5 for integer pixels)",
              threshold_, 0, 1e30)
        .common();
    options
        .real("--strength", "K", "The share of a highlight's light that is added (0.25)", strength_, 0, 1e6)
        .common();
    declare_flat_edge(options, edge_);
  }

  void check(batch::Recipe& recipe, const batch::Settings&) override {
    if (kernel_.empty()) return blur_.apply_to(recipe);
    if (blur_.has_size()) throw UsageError("give a size or --kernel, not both");
    kernel_input_ = recipe.add_side_input({"--kernel", kernel_});
  }

  Maker operations(const Request& request) const override {
    if (!kernel_.empty()) {
      return always(ops::glow(
          {{.how = {.edge = edge_}}, threshold_, strength_, request.files.sides.at(kernel_input_)}));
    }
    return [this](const batch::Output& output) {
      return ops::glow({{blur_.blur_for(output).size, {.edge = edge_}}, threshold_, strength_});
    };
  }

 private:
  BlurOptions blur_;
  PerAxis<Edge> edge_;
  std::string kernel_;
  int kernel_input_ = 0;
  std::optional<double> threshold_;
  double strength_ = ops::Glow().strength;
};

}  // namespace

std::unique_ptr<Command> glow_command() { return std::make_unique<GlowCommand>(); }

}  // namespace pyrblur::cli
