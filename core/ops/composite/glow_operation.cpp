#include "core/ops/composite/glow_operation.h"

#include <cfloat>

#include "core/image/adaptors.h"
#include "core/ops/blur/blur_windows.h"
#include "core/ops/common/coarse_grid.h"
#include "core/ops/common/luminance.h"
#include "core/ops/convolve/convolve_operation.h"

namespace pyrblur::ops {
namespace {

constexpr std::array<double, 3> kGlowScales{1, 2, 4};
// Integer pixels end at 1, which then glows in full.
constexpr double kIntegerThreshold = 0.5;

struct GlowSettings {
  PerAxis<double> sigma;
  PerAxis<Edge> edge;
  double threshold;
  double strength;
};

PerAxis<double> scaled(const GlowSettings& settings, double scale) {
  return {std::min(settings.sigma.x * scale, kMaxSigma), std::min(settings.sigma.y * scale, kMaxSigma)};
}

CoarseGrid glow_grid(const GlowSettings& settings, Shape shape) {
  return {scaled(settings, kGlowScales.front()), shape, settings.edge};
}

float brightest(const float* pixel, const Layer& layer) {
  float most = 0;
  for (const int channel : layer.colour) most = std::max(most, pixel[channel]);
  return most;
}

// A gate rather than a subtraction, so that a highlight gives the same light however it is shared between
// pixels as it moves.
void keep_highlights(const float* pixels, int count, int channels, const Layer& layer, float threshold,
                     float* out) {
  for (int x = 0; x < count; ++x, pixels += channels, out += channels) {
    const float most = brightest(pixels, layer);
    if (most <= threshold) continue;
    const float t = std::min(most / threshold - 1, 1.0F);
    for (const int channel : layer.colour)
      out[channel] = t * t * (3 - 2 * t) * std::max(pixels[channel], 0.0F);
  }
}

void keep_highlights(const float* pixels, int count, int channels, std::span<const Layer> layers,
                     double threshold, float* out) {
  std::fill_n(out, count * channels, 0.0F);
  for (const Layer& layer : layers)
    keep_highlights(pixels, count, channels, layer, std::max(static_cast<float>(threshold), FLT_MIN), out);
}

// Turns the glow's `light` into the result.
void add_picture(const float* pixels, int count, int channels, std::span<const Layer> layers, float* light) {
  const int samples = count * channels;
  for (const Layer& layer : layers) {
    for (int at = 0; layer.alpha >= 0 && at < samples; at += channels) {
      const float clear = 1 - pixels[at + layer.alpha];
      if (clear > 0)
        light[at + layer.alpha] =
            std::max(light[at + layer.alpha], clear * std::min(brightest(light + at, layer), 1.0F));
    }
  }
  for (int at = 0; at < samples; ++at) light[at] = std::min(light[at] + pixels[at], FLT_MAX);
}

void add_glow(Backend& backend, const GlowSettings& settings, ConstView image, std::span<const Layer> layers,
              RowSink& sink) {
  const int channels = image.shape.channels;
  ComputedSource highlights(image.shape, [&](int y, Range columns, float* pixels) {
    prefetch_ahead(image, y, columns);
    keep_highlights(image.pixel(columns.first, y), columns.size(), channels, layers, settings.threshold,
                    pixels);
  });
  const CoarseGrid grid = glow_grid(settings, image.shape);
  const Image coarse = grid.reduce(backend, highlights);

  Image sum = Image::filled(coarse.shape(), 0);
  const auto share = static_cast<float>(settings.strength / kGlowScales.size());
  for (const double scale : kGlowScales) {
    ViewSource source(coarse);
    FunctionSink accumulate([&](int y, Range columns, const float* pixels) {
      float* total = sum.pixel(columns.first, y);
      for (int at = 0; at < columns.size() * channels; ++at) total[at] += share * pixels[at];
    });
    pyrblur::blur(backend, {grid.remaining(scaled(settings, scale)), settings.edge}, source, accumulate);
  }

  ViewSource source(sum);
  FunctionSink add(
      [&](int y, Range columns, float* light) {
        add_picture(image.pixel(columns.first, y), columns.size(), channels, layers, light);
        sink.write(y, columns, light);
      },
      &sink);
  backend.run(grid.expansion(), source, add);
}

std::size_t glow_bytes(Backend& backend, const GlowSettings& settings, Shape shape) {
  const Pass expansion = glow_grid(settings, shape).expansion().passes.front();
  return 2 * Shape{expansion.x.input_length, expansion.y.input_length, shape.channels}.float_bytes() +
         backend_bytes(backend, shape);
}

Stage kernel_glow(const Picture& picture, const Glow& glow, double threshold, const Context& context) {
  Stage stage = kernel_file_stage(picture, {glow.kernel.value()}, glow.core.how.edge, context);
  stage.is_average = stage.leaves_out_gaps = false;
  const int channels = static_cast<int>(picture.channels.size());
  stage.before = [=, layers = picture.layers](int, Range columns, const float* input, float* pixels) {
    keep_highlights(input, columns.size(), channels, layers, threshold, pixels);
  };
  stage.after = [=, layers = picture.layers, share = static_cast<float>(glow.strength)](
                    int, Range columns, const float* input, float* light) {
    for (int at = 0; at < columns.size() * channels; ++at) light[at] *= share;
    add_picture(input, columns.size(), channels, layers, light);
  };
  return stage;
}

}  // namespace

Operation glow(const Glow& glow) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    const double threshold = glow.threshold.value_or(picture.is_float ? 1 : kIntegerThreshold);
    if (glow.kernel) return {kernel_glow(picture, glow, threshold, context)};
    const BlurSpec spec = glow.core.on(picture);
    warn_if_sphere(picture, spec.edge, context.job);
    const GlowSettings settings{spec.sigma, spec.edge, threshold, glow.strength};
    Backend& backend = context.backend();
    Stage stage = Stage::drawing(
        picture, [=, &backend](Shape shape) { return glow_bytes(backend, settings, shape); },
        [=, &backend](ConstView image, RowSink& sink) {
          add_glow(backend, settings, image, picture.layers, sink);
        });
    stage.output.data = blurred_window(picture, {scaled(settings, kGlowScales.back()), spec.edge});
    return {stage};
  }};
}

}  // namespace pyrblur::ops
