#include "cli/commands/blur_options.h"
#include "cli/commands/step.h"
#include "core/ops/detail/highpass_operation.h"

namespace pyrblur::cli {
namespace {

class HighpassCommand final : public Step {
 public:
  About about() const override {
    return {.name = "highpass",
            .summary = "Keep only the detail, or even out the lighting",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur highpass texture.png -o detail.png -s 12",
                         "pyrblur highpass scan.tif -o even.tif -s 5% --divide"}};
  }

  void declare(Options& options) override {
    options.group("High pass");
    blur_.declare_size(options, "what is taken out");
    options.flag("--divide", "Divide by the blur and keep the mean, as a flat field does", divides_).common();
    blur_.declare_edge(options);
  }

  void check(batch::Recipe& recipe, const batch::Settings&) override {
    recipe.reads_stored_values = !divides_;
    blur_.apply_to(recipe);
  }

  Maker operations(const Request&) const override {
    return [this](const batch::Output& output) {
      return (divides_ ? ops::flat_field : ops::highpass)(blur_.blur_for(output));
    };
  }

 private:
  BlurOptions blur_;
  bool divides_ = false;
};

}  // namespace

std::unique_ptr<Command> highpass_command() { return std::make_unique<HighpassCommand>(); }

}  // namespace pyrblur::cli
