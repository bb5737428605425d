#include "core/effects/shadow.h"

#include "core/image/adaptors.h"

namespace pyrblur {
namespace {

BlurSpec shadow_blur(const ShadowSettings& settings) { return {settings.sigma, {Edge::zero, Edge::zero}}; }

// A shadow that has left the picture need not be moved further.
PerAxis<int> needed_offset(const ShadowSettings& settings, Shape shape) {
  const PerAxis<int> reach = blur_reach(shadow_blur(settings));
  const PerAxis<int> gone{shape.width + reach.x, shape.height + reach.y};
  return {std::clamp(settings.offset.x, -gone.x, gone.x), std::clamp(settings.offset.y, -gone.y, gone.y)};
}

// The image, and room for what the offset brings in from outside it.
Shape padded(const ShadowSettings& settings, Shape shape) {
  const PerAxis<int> offset = needed_offset(settings, shape);
  return {shape.width + std::abs(offset.x), shape.height + std::abs(offset.y), 1};
}

}  // namespace

void shadow(Backend& backend, const ShadowSettings& settings, ConstView image, const Layer& layer,
            RowSink& sink) {
  const Shape& shape = image.shape;
  const PerAxis<int> offset = needed_offset(settings, shape);
  const PerAxis<int> image_at{std::max(offset.x, 0), std::max(offset.y, 0)};
  ComputedSource alpha(padded(settings, shape), [&](int y, Range columns, float* out) {
    const int row = source_index(y - image_at.y, shape.height, Edge::zero);
    for (int x = columns.first; x < columns.last; ++x) {
      const int column = source_index(x - image_at.x, shape.width, Edge::zero);
      *out++ = row < 0 || column < 0 ? 0 : std::clamp(image.pixel(column, row)[layer.alpha], 0.0F, 1.0F);
    }
  });
  Image soft(alpha.shape());
  ViewSink soft_sink(soft.view());
  blur(backend, shadow_blur(settings), alpha, soft_sink);

  std::vector<float> colour(settings.colour.begin(), settings.colour.end());
  if (layer.colour.size() != colour.size()) {
    float grey = 0;
    luminance_row(colour.data(), 1, 3, {{0, 1, 2}}, &grey);
    colour.assign(layer.colour.size(), grey);
  }
  write_computed(
      shape,
      [&](int y, Range, float* pixel) {
        std::copy_n(image.row(y), shape.row_samples(), pixel);
        const float* cover = soft.pixel(image_at.x - offset.x, y + image_at.y - offset.y);
        for (int x = 0; x < shape.width; ++x, pixel += shape.channels) {
          const float seen = std::max(1 - pixel[layer.alpha], 0.0F) * settings.opacity * cover[x];
          for (std::size_t c = 0; c < colour.size(); ++c) pixel[layer.colour[c]] += seen * colour[c];
          pixel[layer.alpha] += seen;
        }
      },
      sink);
}

std::size_t shadow_bytes(Backend& backend, const ShadowSettings& settings, Shape shape) {
  const Shape plane = padded(settings, shape);
  return plane.float_bytes() + blur_bytes(backend, shadow_blur(settings), plane);
}

}  // namespace pyrblur
