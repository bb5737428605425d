// Adds to each layer the glow of its highlights. Alpha grows where the glow lights a transparent area.

#include <algorithm>
#include <array>
#include <cfloat>

#include "core/graph/filter.h"
#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_parameters.h"
#include "core/ops/blur/blur_windows.h"
#include "core/ops/common/coarse_grid.h"
#include "core/ops/common/luminance.h"
#include "core/ops/convolve/kernel_nodes.h"

namespace pyrblur::ops {
namespace {

// The glow is the mean of blurs with these multiples of the given size.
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

// The threshold is a gate rather than a subtraction, so that a highlight gives the same light however it is
// shared between pixels as it moves.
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
    blur(backend, {grid.remaining(scaled(settings, scale)), settings.edge}, source, accumulate);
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

class GlowOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "glow",
            .rank = 110,
            .summary = "Add bloom around highlights",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur glow scene.exr -o bloom.exr -s 1% --threshold 2 --strength 0.1"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Glow");
    blur_.declare_size(parameters, "the glow's core");
    parameters.image("--kernel", "FILE", "A point-spread function, in place of a size", kernel_);
    parameters
        .real("--threshold", "T", "Linear light from which a colour glows (1; 0.5 for integer pixels)",
              threshold_, 0, 1e30)
        .common();
    parameters
        .real("--strength", "K", "The share of a highlight's light that is added ({})", strength_, 0, 1e6)
        .common();
    blur_.edge.declare_flat(parameters);
  }

  void check(const Environment& /*environment*/) override {
    if (kernel_.text.empty()) blur_.check();
    if (!kernel_.text.empty() && blur_.has_size()) throw UsageError("give a size or --kernel, not both");
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const Picture& picture = input->picture;
    const double threshold = threshold_.value_or(picture.is_float ? 1 : kIntegerThreshold);
    blur_.edge.warn_if_sphere(picture, context.job);
    if (kernel_.index) return {by_kernel(input, threshold, context)};

    const BlurSpec spec = blur_.on(picture, context);
    const GlowSettings settings{spec.sigma, spec.edge, threshold, strength_};
    Backend& backend = context.job.backend;
    const NodePtr source = graph::over_canvas(input);
    const NodePtr result =
        graph::draw(source, glow_bytes(backend, settings, source->shape()),
                    [settings, &backend, layers = picture.layers](ConstView image, RowSink& sink) {
                      add_glow(backend, settings, image, layers, sink);
                    });
    result->picture.data = blurred_window(picture, {scaled(settings, kGlowScales.back()), spec.edge});
    return {result};
  }

 private:
  NodePtr by_kernel(const NodePtr& input, double threshold, const Context& context) const {
    const int channels = input->picture.channel_count();
    const std::vector<Layer>& layers = input->picture.layers;
    const NodePtr highlights = graph::pointwise(input, input->picture, [=](const graph::PixelRun& run) {
      keep_highlights(run.first, run.count(), channels, layers, threshold, run.result);
    });
    const NodePtr light = convolved(highlights, read_kernel(context.image(kernel_), true, context.job), true,
                                    blur_.edge.rule().edge, context.job);
    return graph::pointwise(light, graph::reframed(input, light->window), light->picture,
                            [=, share = static_cast<float>(strength_)](const graph::PixelRun& run) {
                              for (int at = 0; at < run.count() * channels; ++at)
                                run.result[at] = share * run.first[at];
                              add_picture(run.second, run.count(), channels, layers, run.result);
                            });
  }

  BlurParameters blur_;
  ImageArgument kernel_;
  std::optional<double> threshold_;
  double strength_ = 0.25;
};

}  // namespace

std::unique_ptr<Operation> make_glow() { return std::make_unique<GlowOperation>(); }

}  // namespace pyrblur::ops
