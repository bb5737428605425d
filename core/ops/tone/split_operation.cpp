#include "core/ops/tone/split_operation.h"

#include <cfloat>

#include "core/ops/tone/base_layer.h"
#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

void write_detail(ConstView image, std::span<const Layer> layers, ConstView base, RowSink& sink) {
  const int channels = image.shape.channels;
  write_computed(
      image.shape,
      [&](int y, Range, float* pixels) {
        std::copy_n(image.row(y), image.shape.row_samples(), pixels);
        for (const Layer& layer : layers) {
          for (const int channel : layer.colour) {
            for (std::ptrdiff_t x = 0; x < image.shape.width; ++x) {
              float& sample = pixels[x * channels + channel];
              sample = std::min(std::max(sample / base.row(y)[x], -FLT_MAX), FLT_MAX);
            }
          }
        }
      },
      sink);
}

}  // namespace

// The base of one size serves its detail next, and the luminance serves every size.
struct Splitter::Kept {
  int part = -1;
  LogLuminance luminance;
  PerAxis<double> sigma;
  Image base;

  ConstView base_of(ConstView image, const Layer& layer, int wanted_part, Backend& backend,
                    const SplitSettings& settings) {
    if (part != wanted_part) {
      *this = {wanted_part};
      luminance = log_luminance(image, layer);
    }
    if (!base.empty() && sigma == settings.blur.sigma) return base;
    base = {};
    base = base_stops(backend, settings, luminance);
    sigma = settings.blur.sigma;
    for_each_row(base.shape(), [&](int y) { exp2_row({base.row(y), base.shape().row_samples()}); });
    return base;
  }
};

Splitter::Splitter() : kept_(std::make_shared<Kept>()) {}

Operation Splitter::layer(const Split& split, bool is_base) const {
  const auto prepare = [=, kept = kept_](const Picture& picture, const Context& context) -> Stages {
    const SplitSettings settings{split.smoothing.on(picture, context.job), split.edge_aware,
                                 split.edge_stops};
    Backend& backend = context.backend();
    const auto bytes = [=, &backend](Shape shape) { return split_bytes(backend, settings, shape); };
    Stage stage =
        Stage::drawing(picture, bytes, [=, &backend, part = context.part](ConstView image, RowSink& sink) {
          const ConstView base = kept->base_of(image, picture.layers.front(), part, backend, settings);
          if (is_base) return write_all(base, sink);
          write_detail(image, picture.layers, base, sink);
        });
    stage.output.depth = SampleType::f32;
    if (is_base) stage.output.set_only_layer(1, false);
    return {stage};
  };
  return {prepare, is_base ? leave_out_data : keep_data_if_named};
}

}  // namespace pyrblur::ops
