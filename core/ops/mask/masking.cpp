#include "core/ops/mask/masking.h"

#include <algorithm>

#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/colour_nodes.h"

namespace pyrblur::ops {
namespace {

NodePtr with_values_of(const Picture& original, const NodePtr& effect,
                       const std::optional<Curve>& integer_curve) {
  if (original.values != Picture::Values::light) return effect;
  // An output without a label is taken for sRGB, so that is how a display's values would be seen.
  if (effect->picture.values == Picture::Values::displayed)
    return with_primaries(decoded(effect, Curve::srgb()), original.primaries);
  if (effect->picture.values == Picture::Values::differences && integer_curve)
    return decoded(effect, *integer_curve);
  return with_primaries(effect, original.primaries);
}

// Returns a picture with the channels of `shape`, whose main layer is that of `source`. Its other channels
// come from `others`, which is null if there are none.
NodePtr with_main_layer_of(const NodePtr& source, const Picture& shape, const NodePtr& others) {
  Picture picture = source->picture;
  picture.channels = shape.channels;
  picture.layers = shape.layers;
  picture.data_channels = shape.data_channels;
  const auto rearrange = [from = source->picture.layers.front(), to = shape.layers.front(),
                          from_channels = source->picture.channel_count(),
                          to_channels = shape.channel_count()](const graph::PixelRun& run) {
    if (run.second != nullptr) std::copy_n(run.second, 1L * run.count() * to_channels, run.result);
    for (std::ptrdiff_t x = 0; x < run.count(); ++x) {
      const float* const pixel = run.first + x * from_channels;
      float* const result = run.result + x * to_channels;
      for (std::size_t c = 0; c < to.colour.size(); ++c)
        result[to.colour[c]] = pixel[from.colour[std::min(c, from.colour.size() - 1)]];
      if (to.alpha >= 0) result[to.alpha] = from.alpha >= 0 ? pixel[from.alpha] : 1;
    }
  };
  return others ? graph::pointwise(source, graph::reframed(others, source->window), picture, rearrange)
                : graph::pointwise(source, picture, rearrange);
}

}  // namespace

NodePtr masked(const NodePtr& original, const NodePtr& effect,
               const std::shared_ptr<graph::CoverageNode>& mask, graph::PartialCoverage partial,
               const std::optional<Curve>& integer_curve) {
  const Picture& before = original->picture;
  const NodePtr converted = with_values_of(before, effect, integer_curve);
  const Picture& after = converted->picture;
  if (after.channel_count() == before.channel_count() &&
      after.layers.front().colour == before.layers.front().colour)
    return graph::mix(original, converted, mask, partial);
  // A grey picture needs more channels to hold a coloured effect.
  if (after.layers.front().colour.size() > before.layers.front().colour.size())
    return graph::mix(with_main_layer_of(original, after, nullptr), converted, mask, partial);
  return graph::mix(original, with_main_layer_of(converted, before, original), mask, partial);
}

}  // namespace pyrblur::ops
