#include "core/ops/detail/sharpen_operation.h"

#include <cfloat>

#include "core/ops/detail/local_mean.h"

namespace pyrblur::ops {
namespace {

// Up to a quarter of the light is taken away as it is asked for. From there the loss approaches a half.
float limited(float change, float light) {
  const float knee = std::max(light, 0.0F) / 4;
  const float excess = std::max(-change - knee, 0.0F);
  return std::max(change, -knee) - knee * (excess / (excess + knee + FLT_MIN));
}

}  // namespace

Operation sharpen(const Sharpen& settings) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    const BlurSpec spec = settings.blur.on(picture, context.job);
    if (spec.is_identity() || settings.amount == 0) return {};
    const int channels = static_cast<int>(picture.channels.size());
    const bool is_light = picture.values == Picture::Values::light;
    const auto amount = static_cast<float>(settings.amount);
    const auto threshold = static_cast<float>(settings.threshold);
    Stage stage = blur_stage(picture, spec, context.backend());
    stage.output.overshoots = true;
    stage.after = [=, layers = picture.layers](int, Range columns, const float* __restrict input,
                                               float* __restrict pixels) {
      if (is_light) weigh_means_by_alpha(input, pixels, columns.size(), channels, layers);
      for (std::ptrdiff_t at = 0; at < 1L * columns.size() * channels; ++at) {
        const float detail = input[at] - pixels[at];
        const float change = std::abs(detail) < threshold ? 0 : std::max(amount * detail, -FLT_MAX);
        pixels[at] = std::min(
            std::max(input[at] + (is_light ? limited(change, input[at]) : change), -FLT_MAX), FLT_MAX);
      }
    };
    return {stage};
  }};
}

}  // namespace pyrblur::ops
