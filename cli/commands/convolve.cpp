#include "cli/commands/kernel_options.h"
#include "cli/commands/step.h"
#include "core/ops/convolve/convolve_operation.h"

namespace pyrblur::cli {
namespace {

class ConvolveCommand final : public Step {
 public:
  About about() const override {
    return {.name = "convolve",
            .summary = "Turn each point of light into a kernel from a file",
            .usage = "INPUT... -o OUTPUT --kernel FILE [OPTION...]",
            .examples = {"pyrblur convolve night.exr -o hearts.exr --kernel heart.png"}};
  }

  void declare(Options& options) override {
    options.group("Convolve");
    options.text("--kernel", "FILE", "A grey or RGB image, as stored, centred at half its size", kernel_)
        .path()
        .common();
    options
        .flag("--no-normalize", "Take the weights as they are, without scaling their sum to 1",
              keeps_weights_)
        .common();
    declare_flat_edge(options, edge_);
  }

  void check(batch::Recipe& recipe, const batch::Settings&) override {
    if (kernel_.empty()) throw UsageError("no kernel given; add an image of one, such as --kernel psf.exr");
    kernel_input_ = recipe.add_side_input({"--kernel", kernel_});
  }

  Maker operations(const Request& request) const override {
    return always(ops::convolve({request.files.sides.at(kernel_input_), !keeps_weights_}, edge_));
  }

 private:
  std::string kernel_;
  int kernel_input_ = 0;
  bool keeps_weights_ = false;
  PerAxis<Edge> edge_;
};

}  // namespace

std::unique_ptr<Command> convolve_command() { return std::make_unique<ConvolveCommand>(); }

}  // namespace pyrblur::cli
