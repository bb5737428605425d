#include "core/ops/tone/display_nodes.h"

#include <algorithm>
#include <cmath>

#include "core/graph/filter.h"
#include "core/graph/views.h"
#include "core/ops/colour_nodes.h"

namespace pyrblur::ops {
namespace {

bool has_positive_sample(ConstView image, int channel) {
  for (int y = 0; y < image.shape.height; ++y) {
    for (int x = 0; x < image.shape.width; ++x) {
      if (image.pixel(x, y)[channel] > 0) return true;
    }
  }
  return false;
}

// Some renderers leave alpha at zero. A frame that is black as well is truly empty, and stays transparent.
void render_visibly(const RenderFunction& render, ConstView image, Layer layer, const Job& job,
                    RowSink& sink) {
  const auto has_light = [&](int channel) { return has_positive_sample(image, channel); };
  if (layer.alpha < 0 || has_light(layer.alpha) ||
      std::none_of(layer.colour.begin(), layer.colour.end(), has_light))
    return render(image, layer, sink);
  job.host.warn({"its alpha is zero everywhere, so it is shown as opaque"});
  layer.alpha = -1;
  const std::size_t colours = layer.colour.size();
  FunctionSink opaque(
      [&](int y, Range columns, const float* pixels) {
        std::vector<float> row(columns.size() * (colours + 1), 1);
        for (int x = 0; x < columns.size(); ++x)
          std::copy_n(pixels + x * colours, colours, &row[x * (colours + 1)]);
        sink.write(y, columns, row.data());
      },
      &sink);
  render(image, layer, opaque);
}

void write_through(const RgbFunction& view, float gain, ConstView image, const Layer& layer, RowSink& sink) {
  const int colours = static_cast<int>(layer.colour.size());
  const int channels = colours + (layer.alpha >= 0 ? 1 : 0);
  const ColourPlaces places{{0, colours > 1 ? 1 : -1, colours > 2 ? 2 : -1}, layer.alpha >= 0 ? colours : -1};
  const auto shown_row = [&](int y, Range, float* row) {
    for (int x = 0; x < image.shape.width; ++x) {
      for (int c = 0; c < colours; ++c) row[x * channels + c] = gain * image.pixel(x, y)[layer.colour[c]];
      if (layer.alpha >= 0) row[x * channels + colours] = image.pixel(x, y)[layer.alpha];
    }
    apply_to_colour(view, places, row, image.shape.width, channels);
  };
  write_computed(image.shape.with_channels(channels), shown_row, sink);
}

// Describes the main layer of `light` once it has been rendered.
Picture display_picture(const Picture& light, const Window& window) {
  const Layer& layer = light.layers.front();
  Picture picture = light;
  picture.data = window;
  picture.set_only_layer(static_cast<int>(layer.colour.size()), layer.alpha >= 0);
  // The channels lose the layer's name, since the result has no other layer.
  for (std::size_t c = 0; layer.colour.size() > 1 && c < layer.colour.size(); ++c) {
    const std::string& name = light.channels[layer.colour[c]];
    picture.channels[c] = name.substr(name.rfind('.') + 1);
  }
  picture.depth = SampleType::u8;
  picture.units = Picture::Units::none;
  picture.is_rendered = true;
  return picture;
}

}  // namespace

NodePtr rendered(const NodePtr& input, const Primaries& primaries, const Job& job,
                 const std::function<std::size_t(Shape)>& bytes, const RenderFunction& render) {
  Picture scene = input->picture;
  if (scene.values == Picture::Values::differences) scene.values = Picture::Values::light;
  const NodePtr light = with_primaries(
      graph::reframed(std::make_shared<graph::RelabelNode>(input, scene, input->window), scene.display),
      primaries);
  const NodePtr source = graph::upright(light);
  const NodePtr result = graph::draw({source}, display_picture(source->picture, source->window),
                                     source->window, bytes(source->shape()),
                                     [render, &job, layer = source->picture.layers.front()](
                                         std::span<const ConstView> images, RowSink& sink) {
                                       render_visibly(render, images[0], layer, job, sink);
                                     });
  return graph::as_stored(result, display_picture(light->picture, scene.display), scene.display);
}

NodePtr rendered_by_view(const NodePtr& input, const DisplayView& view, double stops, const Job& job) {
  NodePtr result = rendered(
      input, view.light_primaries, job, [](Shape) { return 0; },
      [&view, stops](ConstView image, const Layer& layer, RowSink& sink) {
        write_through(view.to_display, static_cast<float>(std::exp2(stops)), image, layer, sink);
      });
  result->picture.values = Picture::Values::displayed;
  result->picture.overshoots = true;
  return result;
}

}  // namespace pyrblur::ops
