#include "core/ops/detail/highpass_operation.h"

#include <cfloat>

#include "core/ops/detail/local_mean.h"

namespace pyrblur::ops {
namespace {

// For each channel, the alpha that it is multiplied by: its own index for an alpha, and -1 if there is none.
std::vector<int> alphas_of(const Picture& picture) {
  std::vector<int> alphas(picture.channels.size(), -1);
  for (const Layer& layer : picture.layers) {
    for (const int channel : layer.colour) alphas[channel] = layer.alpha;
    if (layer.alpha >= 0) alphas[layer.alpha] = layer.alpha;
  }
  return alphas;
}

// Of what can be seen.
std::vector<float> channel_means(ConstView image, std::span<const int> alphas) {
  const int channels = image.shape.channels;
  std::vector<double> sums(channels);
  for (int y = 0; y < image.shape.height; ++y) {
    for (const float* pixel = image.row(y); pixel < image.pixel(image.shape.width, y); pixel += channels) {
      for (int c = 0; c < channels; ++c) sums[c] += pixel[c];
    }
  }
  std::vector<float> means(channels);
  for (int c = 0; c < channels; ++c) {
    const double weight = alphas[c] >= 0 ? sums[alphas[c]] : static_cast<double>(image.shape.pixels());
    means[c] = weight > 0 ? static_cast<float>(sums[c] / weight) : 0;
  }
  return means;
}

// Calls `colour(channel, own, mean, alpha)` for each sample but alpha, and puts the result in place of the
// mean.
void combine(const Picture& picture, std::span<const int> alphas, const float* input, float* means, int count,
             const auto& colour) {
  const int channels = static_cast<int>(alphas.size());
  weigh_means_by_alpha(input, means, count, channels, picture.layers);
  for (int x = 0; x < count; ++x, input += channels, means += channels) {
    for (int c = 0; c < channels; ++c) {
      if (alphas[c] != c)
        means[c] =
            std::min(std::max(colour(c, input[c], means[c], alphas[c] >= 0 ? input[alphas[c]] : 1), -FLT_MAX),
                     FLT_MAX);
    }
  }
}

}  // namespace

Operation highpass(const Blur& blur) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    Stage stage = Stage::over(picture, blur_work(context.backend(), blur.on(picture, context.job),
                                                 picture.shape(picture.canvas())));
    stage.output.values = Picture::Values::differences;
    stage.output.overshoots = true;
    const float middle =
        context.output.stores_integers({context.part, stage.output, stage.canvas}) ? 0.5F : 0;
    stage.after = [=, alphas = alphas_of(picture)](int, Range columns, const float* input, float* pixels) {
      combine(picture, alphas, input, pixels, columns.size(),
              [=](int, float own, float mean, float alpha) { return own - mean + middle * alpha; });
    };
    return {stage};
  }};
}

Operation flat_field(const Blur& blur) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    const BlurSpec spec = blur.on(picture, context.job);
    Backend& backend = context.backend();
    const auto bytes = [=, &backend](Shape shape) { return blur_bytes(backend, spec, shape); };
    Stage stage = Stage::drawing(
        picture, bytes, [=, &backend, alphas = alphas_of(picture)](ConstView image, RowSink& sink) {
          const std::vector<float> overall = channel_means(image, alphas);
          const auto evened = [&](int c, float own, float mean, float alpha) {
            // Where there is no light at all, there is nothing to even out.
            return std::abs(mean) > FLT_MIN ? own / mean * overall[c] * alpha : own;
          };
          ViewSource source(image);
          FunctionSink divide(
              [&](int y, Range columns, float* pixels) {
                combine(picture, alphas, image.pixel(columns.first, y), pixels, columns.size(), evened);
                sink.write(y, columns, pixels);
              },
              &sink);
          pyrblur::blur(backend, spec, source, divide);
        });
    return {stage};
  }};
}

}  // namespace pyrblur::ops
