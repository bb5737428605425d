#include "core/ops/colour_nodes.h"

#include <algorithm>
#include <cmath>

#include "core/graph/pointwise.h"

namespace pyrblur::ops {
namespace {

// Replaces each sample but alpha by `convert(channel, value)`, where the value is not multiplied by alpha.
NodePtr mapped_colour(const NodePtr& node, Picture::Values values,
                      const std::function<double(int, double)>& convert) {
  Picture picture = node->picture;
  picture.values = values;
  return graph::pointwise(
      node, picture, [convert, alphas = picture.alpha_of_each_channel()](const graph::PixelRun& run) {
        const int channels = static_cast<int>(alphas.size());
        for (std::ptrdiff_t at = 0; at < 1L * run.count() * channels; at += channels) {
          for (int c = 0; c < channels; ++c) {
            const float alpha = alphas[c] >= 0 ? run.first[at + alphas[c]] : 1;
            const float sample = run.first[at + c];
            const bool converts = alphas[c] != c && alpha > 0 && std::isfinite(sample);
            run.result[at + c] = converts ? static_cast<float>(alpha * convert(c, sample / alpha)) : sample;
          }
        }
      });
}

}  // namespace

NodePtr with_primaries(const NodePtr& node, const Primaries& primaries) {
  Picture picture = node->picture;
  const RgbFunction convert = primaries_conversion(picture.primaries, primaries);
  if (!convert || picture.values != Picture::Values::light) return node;
  picture.set_primaries(primaries);
  return graph::pointwise(
      node, picture,
      [convert, layers = picture.layers, channels = picture.channel_count()](const graph::PixelRun& run) {
        std::copy_n(run.first, 1L * run.count() * channels, run.result);
        for (const Layer& layer : layers) {
          if (layer.colour.size() == 3)
            apply_to_colour(convert, {{layer.colour[0], layer.colour[1], layer.colour[2]}}, run.result,
                            run.count(), channels);
        }
      });
}

NodePtr as_stored_values(const NodePtr& node) {
  const std::vector<Curve>& curves = node->picture.curves;
  if (std::all_of(curves.begin(), curves.end(), [](const Curve& curve) { return curve.is_linear(); }))
    return node;
  return mapped_colour(node, Picture::Values::stored,
                       [curves](int channel, double light) { return curves[channel].to_stored(light); });
}

NodePtr decoded(const NodePtr& node, const Curve& curve) {
  return mapped_colour(node, Picture::Values::light,
                       [curve](int /*channel*/, double value) { return curve.to_linear(value); });
}

NodePtr with_offset(const NodePtr& node, float offset) {
  if (offset == 0) return node;
  Picture picture = node->picture;
  picture.zero += offset;
  return graph::pointwise(
      node, picture, [offset, alphas = node->picture.alpha_of_each_channel()](const graph::PixelRun& run) {
        const int channels = static_cast<int>(alphas.size());
        for (std::ptrdiff_t at = 0; at < 1L * run.count() * channels; at += channels) {
          for (int c = 0; c < channels; ++c) {
            const float alpha = alphas[c] >= 0 ? run.first[at + alphas[c]] : 1;
            run.result[at + c] = run.first[at + c] + (alphas[c] == c ? 0 : alpha * offset);
          }
        }
      });
}

}  // namespace pyrblur::ops
