#include "core/ops/common/edge_parameter.h"
#include "core/ops/convolve/kernel_nodes.h"

namespace pyrblur::ops {
namespace {

class ConvolveOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "convolve",
            .rank = 30,
            .summary = "Turn each point of light into a kernel from a file",
            .usage = "INPUT... -o OUTPUT --kernel FILE [OPTION...]",
            .examples = {"pyrblur convolve night.exr -o hearts.exr --kernel heart.png"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Convolve");
    parameters.image("--kernel", "FILE", "A grey or RGB image, as stored, centred at half its size", kernel_)
        .common();
    parameters
        .flag("--no-normalize", "Take the weights as they are, without scaling their sum to 1",
              keeps_weights_)
        .common();
    edge_.declare_flat(parameters);
  }

  void check(const Environment& /*environment*/) override {
    if (kernel_.text.empty())
      throw UsageError("no kernel given; add an image of one, such as --kernel psf.exr");
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    Kernel kernel = read_kernel(context.image(kernel_), !keeps_weights_, context.job);
    edge_.warn_if_sphere(input->picture, context.job);
    const bool is_average =
        !keeps_weights_ && kernel.weights.channels() == 1 && !has_negative_weights(kernel.sums());
    if (is_average) return {kernel_average(context.unfilled, std::move(kernel), edge_.rule().edge, context)};
    return {convolved(input, std::move(kernel), !keeps_weights_, edge_.rule().edge, context.job)};
  }

 private:
  ImageArgument kernel_;
  bool keeps_weights_ = false;
  EdgeParameter edge_;
};

}  // namespace

std::unique_ptr<Operation> make_convolve() { return std::make_unique<ConvolveOperation>(); }

}  // namespace pyrblur::ops
