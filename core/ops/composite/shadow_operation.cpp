#include "core/ops/composite/shadow_operation.h"

#include "core/image/adaptors.h"
#include "core/ops/common/luminance.h"

namespace pyrblur::ops {
namespace {

// Along the stored axes.
struct ShadowSettings {
  PerAxis<double> sigma;
  PerAxis<int> offset;
  std::array<float, 3> colour;
  float opacity;
};

BlurSpec shadow_blur(const ShadowSettings& settings) { return {settings.sigma, {Edge::zero, Edge::zero}}; }

// A shadow that has left the picture need not be moved further.
PerAxis<int> needed_offset(const ShadowSettings& settings, Shape shape) {
  const PerAxis<int> reach = blur_radius(shadow_blur(settings));
  const PerAxis<int> gone{shape.width + reach.x, shape.height + reach.y};
  return {std::clamp(settings.offset.x, -gone.x, gone.x), std::clamp(settings.offset.y, -gone.y, gone.y)};
}

// The image, and room for what the offset brings in from outside it.
Shape padded(const ShadowSettings& settings, Shape shape) {
  const PerAxis<int> offset = needed_offset(settings, shape);
  return {shape.width + std::abs(offset.x), shape.height + std::abs(offset.y), 1};
}

void add_shadow(Backend& backend, const ShadowSettings& settings, ConstView image, const Layer& layer,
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
  pyrblur::blur(backend, shadow_blur(settings), alpha, soft_sink);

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

Window grown_canvas(const Window& canvas, const ShadowSettings& settings) {
  const PerAxis<int> margin{static_cast<int>(std::ceil(kGrowSigmas * settings.sigma.x)),
                            static_cast<int>(std::ceil(kGrowSigmas * settings.sigma.y))};
  return bounding_window(canvas,
                         {canvas.x + settings.offset.x - margin.x, canvas.y + settings.offset.y - margin.y,
                          canvas.width + 2 * margin.x, canvas.height + 2 * margin.y});
}

// The main layer as RGBA. Without alpha of its own, it is opaque within `data`.
Image to_rgba(ConstView picture, const Layer& layer, const Window& data) {
  return compute_image({picture.shape.width, picture.shape.height, 4}, [&](int y, Range, float* out) {
    for (int x = 0; x < picture.shape.width; ++x, out += 4) {
      const float* pixel = picture.pixel(x, y);
      const bool inside = x >= data.x && x < data.x + data.width && y >= data.y && y < data.y + data.height;
      for (std::size_t c = 0; c < 3; ++c) out[c] = pixel[layer.colour[std::min(c, layer.colour.size() - 1)]];
      out[3] = layer.alpha >= 0 ? pixel[layer.alpha] : static_cast<float>(inside);
    }
  });
}

std::size_t shadow_bytes(Backend& backend, const ShadowSettings& settings, Shape shape) {
  const Shape plane = padded(settings, shape);
  return plane.float_bytes() + blur_bytes(backend, shadow_blur(settings), plane);
}

}  // namespace

Operation shadow(const Shadow& shadow) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    const Layer& layer = picture.layers.front();
    const ShadowSettings settings{Blur{shadow.size}.on(picture).sigma,
                                  to_stored_offset(shadow.offset, picture.orientation),
                                  picture.own_colour(shadow.colour), shadow.opacity};
    if (layer.alpha < 0 && !shadow.grows)
      throw Error("it has no alpha, so it would hide its shadow",
                  has_unchosen_alpha(picture) ? Remedy::choose_colour_and_alpha : Remedy::grow_canvas);
    Picture room = picture;
    if (shadow.grows) room.display = grown_canvas(picture.canvas(), settings);

    const auto& [red, green, blue] = shadow.colour;
    const bool fits = layer.alpha >= 0 && (layer.colour.size() == 3 || (red == green && green == blue));
    const Window data{picture.data.x - room.canvas().x, picture.data.y - room.canvas().y, picture.data.width,
                      picture.data.height};
    Backend& backend = context.backend();
    const auto bytes = [=, &backend](Shape shape) {
      return shadow_bytes(backend, settings, shape) + (fits ? 0 : shape.with_channels(4).float_bytes());
    };
    Stage stage = Stage::drawing(room, bytes, [=, &backend](ConstView image, RowSink& sink) {
      if (fits) return add_shadow(backend, settings, image, layer, sink);
      add_shadow(backend, settings, to_rgba(image, layer, data), {{0, 1, 2}, 3}, sink);
    });
    if (fits) return {stage};
    if (picture.channels.size() + picture.data_channels.size() >
        layer.colour.size() + (layer.alpha >= 0 ? 1 : 0))
      context.job.warn({"the shadow makes a new RGBA picture, so the other channels are left out"});
    stage.output.set_only_layer(3, true);
    return {stage};
  }};
}

}  // namespace pyrblur::ops
