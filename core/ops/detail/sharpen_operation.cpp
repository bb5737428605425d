// Unsharp masking. Stored values become exactly in + amount * (in - blur). Light is darkened by at most half,
// so that a highlight gets no black ring, and alpha stays as it is.

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_nodes.h"
#include "core/ops/blur/blur_parameters.h"
#include "core/ops/blur/blur_windows.h"
#include "core/ops/detail/local_mean.h"

namespace pyrblur::ops {
namespace {

// Up to a quarter of the light is taken away as it is asked for. From there the loss approaches a half.
float limited(float change, float light) {
  const float knee = std::max(light, 0.0F) / 4;
  const float excess = std::max(-change - knee, 0.0F);
  return std::max(change, -knee) - knee * (excess / (excess + knee + FLT_MIN));
}

// Turns the local means in `pixels` into the sharpened samples.
void add_detail(const float* __restrict input, std::ptrdiff_t samples, float amount, float threshold,
                bool is_light, float* __restrict pixels) {
  for (std::ptrdiff_t at = 0; at < samples; ++at) {
    const float detail = input[at] - pixels[at];
    const float change = std::abs(detail) < threshold ? 0 : std::max(amount * detail, -FLT_MAX);
    pixels[at] =
        std::min(std::max(input[at] + (is_light ? limited(change, input[at]) : change), -FLT_MAX), FLT_MAX);
  }
}

class SharpenOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "sharpen",
            .rank = 50,
            .summary = "Sharpen images with an unsharp mask",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur sharpen photo.jpg -o crisp.jpg -s 1.5 --amount 0.8"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Sharpen");
    blur_.declare_size(parameters, "the detail");
    parameters.real("--amount", "A", "How much of the detail is added ({})", amount_, 0, 1000).common();
    parameters
        .real("--threshold", "T", "Leave smaller differences alone; white is 1 ({})", threshold_, 0, 1e30)
        .common();
    blur_.edge.declare(parameters);
  }

  void check(const Environment& /*environment*/) override { blur_.check(); }

  Nodes build(const NodePtr& input, const Context& context) const override {
    Picture picture = input->picture;
    const BlurSpec spec = blur_.following_tag(picture, context);
    if (spec.is_identity() || amount_ == 0) return {input};
    const NodePtr sharp = graph::reframed(input, blur_canvas(picture, spec));
    picture.data = blurred_window(picture, spec);
    picture.overshoots = true;
    return {graph::pointwise(blurred(sharp, spec, context.job), sharp, picture,
                             [this, picture](const graph::PixelRun& run) {
                               const bool is_light = picture.values == Picture::Values::light;
                               const std::ptrdiff_t samples = 1L * run.count() * picture.channel_count();
                               std::copy_n(run.first, samples, run.result);
                               if (is_light)
                                 weigh_means_by_alpha(run.second, run.result, run.count(),
                                                      picture.channel_count(), picture.layers);
                               add_detail(run.second, samples, static_cast<float>(amount_),
                                          static_cast<float>(threshold_), is_light, run.result);
                             })};
  }

 private:
  BlurParameters blur_;
  double amount_ = 1;
  double threshold_ = 0;
};

}  // namespace

std::unique_ptr<Operation> make_sharpen() { return std::make_unique<SharpenOperation>(); }

}  // namespace pyrblur::ops
