#include "core/ops/blur/level_blend.h"

#include <array>
#include <cmath>

#include "core/engine/cpu/kernels.h"
#include "core/engine/plan/paper.h"
#include "core/image/adaptors.h"

namespace pyrblur {

PerAxis<double> levels_of(const BlurSpec& spec) {
  if (spec.levels) return *spec.levels;
  return {levels_for_sigma(*spec.filter, spec.sigma.x), levels_for_sigma(*spec.filter, spec.sigma.y)};
}

bool needs_blend_of_plans(const BlurSpec& spec) {
  if (!spec.filter || blends_within_plan(*spec.filter)) return false;
  const PerAxis<double> levels = levels_of(spec);
  return levels != PerAxis<double>{std::floor(levels.x), std::floor(levels.y)};
}

static void blend_whole_levels(Backend& backend, BlurSpec spec, ConstView image, RowSink& sink) {
  ViewSource source(image);
  const PerAxis<double> levels = levels_of(spec);
  const PerAxis<double> below{std::floor(levels.x), std::floor(levels.y)};
  const PerAxis<double> fraction{levels.x - below.x, levels.y - below.y};
  const bool axis_by_axis = fraction.x != fraction.y && fraction.x != 0 && fraction.y != 0;

  Image first(source.shape());
  ViewSink first_sink(first.view());
  spec.levels = axis_by_axis ? PerAxis<double>{levels.x, 0} : below;
  blur(backend, spec, source, first_sink);
  if (axis_by_axis) {
    ViewSource across(first);
    spec.levels = {0, levels.y};
    return blur(backend, spec, across, sink);
  }

  const auto share = static_cast<float>(std::max(fraction.x, fraction.y));
  FunctionSink blend(
      [&](int y, Range columns, float* wider) {
        const std::array<const float*, 2> inputs{first.pixel(columns.first, y), wider};
        const std::array<float, 2> weights{1 - share, share};
        cpu::mix_rows(inputs, weights.data(), {&wider, 1},
                      static_cast<std::size_t>(columns.size()) * first.channels(), cpu::Store::replace);
        sink.write(y, columns, wider);
      },
      &sink);
  spec.levels = {std::ceil(levels.x), std::ceil(levels.y)};
  blur(backend, spec, source, blend);
}

Work level_blend_work(Backend& backend, const BlurSpec& spec, Shape shape) {
  const auto bytes = [&backend, spec](Shape image) {
    const PerAxis<double> levels = levels_of(spec);
    BlurSpec whole = spec;
    whole.levels = {std::ceil(levels.x), std::ceil(levels.y)};
    return (levels.x == levels.y ? 1 : 2) * image.float_bytes() + blur_bytes(backend, whole, image);
  };
  return Work::of_image(shape, bytes, [&backend, spec](ConstView image, RowSink& sink) {
    blend_whole_levels(backend, spec, image, sink);
  });
}

}  // namespace pyrblur
