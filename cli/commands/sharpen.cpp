#include "cli/commands/blur_options.h"
#include "cli/commands/step.h"
#include "core/ops/detail/sharpen_operation.h"

namespace pyrblur::cli {
namespace {

class SharpenCommand final : public Step {
 public:
  About about() const override {
    return {.name = "sharpen",
            .summary = "Sharpen images with an unsharp mask",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur sharpen photo.jpg -o crisp.jpg -s 1.5 --amount 0.8"}};
  }

  void declare(Options& options) override {
    options.group("Sharpen");
    blur_.declare_size(options, "the detail");
    options.real("--amount", "A", "How much of the detail is added (1)", amount_, 0, 1000).common();
    options.real("--threshold", "T", "Leave smaller differences alone; white is 1 (0)", threshold_, 0, 1e30)
        .common();
    blur_.declare_edge(options);
  }

  void check(batch::Recipe& recipe, const batch::Settings&) override { blur_.apply_to(recipe); }

  Maker operations(const Request&) const override {
    return [this](const batch::Output& output) {
      return ops::sharpen({blur_.blur_for(output), amount_, threshold_});
    };
  }

 private:
  BlurOptions blur_;
  double amount_ = 1;
  double threshold_ = 0;
};

}  // namespace

std::unique_ptr<Command> sharpen_command() { return std::make_unique<SharpenCommand>(); }

}  // namespace pyrblur::cli
