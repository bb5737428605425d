#include "core/ops/tone/tonemap_operation.h"

#include <cmath>

#include "core/image/adaptors.h"
#include "core/ops/tone/display.h"

namespace pyrblur::ops {
namespace {

void map_tones(Backend& backend, const ToneSettings& settings, ConstView image, const Layer& layer,
               RowSink& sink) {
  const ToneOperator method = settings.tone_operator;
  LogLuminance luminance = log_luminance(image, layer);
  const std::optional<Look> metered =
      settings.look.key ? std::nullopt : meter(method, settings.look, image, layer, luminance);
  if (settings.survey) {
    if (metered) settings.survey(*metered);
    const Shape shape =
        image.shape.with_channels(static_cast<int>(layer.colour.size()) + (layer.alpha >= 0 ? 1 : 0));
    return write_computed(
        shape, [&](int, Range, float* row) { std::fill_n(row, shape.row_samples(), 0.0F); }, sink);
  }
  const Look look = metered.value_or(settings.look.unmetered(method));
  write_display_image(image, layer, tone_gain(backend, method, look, settings.stops, std::move(luminance)),
                      DisplayCurve(look), static_cast<float>(settings.saturation), sink);
  if (settings.report) settings.report(look);
}

bool has_positive_sample(ConstView image, int channel) {
  for (int y = 0; y < image.shape.height; ++y) {
    for (int x = 0; x < image.shape.width; ++x) {
      if (image.pixel(x, y)[channel] > 0) return true;
    }
  }
  return false;
}

using DrawLayer = std::function<void(ConstView, const Layer&, RowSink&)>;

// Some renderers leave alpha at zero. A frame that is black as well is truly empty, and stays transparent.
void draw_visibly(const DrawLayer& draw, ConstView image, Layer layer, Job& job, RowSink& sink) {
  const auto has_light = [&](int channel) { return has_positive_sample(image, channel); };
  if (layer.alpha < 0 || has_light(layer.alpha) ||
      std::none_of(layer.colour.begin(), layer.colour.end(), has_light))
    return draw(image, layer, sink);
  job.warn({"its alpha is zero everywhere, so it is shown as opaque"});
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
  draw(image, layer, opaque);
}

// `draw` gets the display window in `primaries`, and writes the main layer's colour and then its alpha.
Stage display_stage(const Picture& picture, const Primaries& primaries, Job& job,
                    std::function<std::size_t(Shape)> bytes, const DrawLayer& draw) {
  Picture shown = picture;
  shown.data = picture.display;
  const bool converts = picture.values == Picture::Values::light && picture.layers.front().colour.size() == 3;
  if (picture.values == Picture::Values::light) shown.set_primaries(primaries);
  const Layer layer = shown.layers.front();
  Stage stage = Stage::drawing(shown, std::move(bytes), [=, &job](ConstView image, RowSink& sink) {
    draw_visibly(draw, image, layer, job, sink);
  });
  if (const RgbFunction convert = converts ? primaries_conversion(picture.primaries, primaries) : nullptr) {
    stage.before = [=, channels = static_cast<int>(picture.channels.size())](
                       int, Range columns, const float* input, float* pixels) {
      std::copy_n(input, 1UL * columns.size() * channels, pixels);
      apply_to_colour(convert, {{layer.colour[0], layer.colour[1], layer.colour[2]}}, pixels, columns.size(),
                      channels);
    };
  }
  stage.output.set_only_layer(static_cast<int>(layer.colour.size()), layer.alpha >= 0);
  // Without the layer's name, since the output has no other layer.
  for (std::size_t c = 0; layer.colour.size() > 1 && c < layer.colour.size(); ++c) {
    const std::string& name = picture.channels[layer.colour[c]];
    stage.output.channels[c] = name.substr(name.rfind('.') + 1);
  }
  stage.output.depth = SampleType::u8;
  stage.output.is_rendered = true;
  return stage;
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

}  // namespace

Operation tonemap(const ToneSettings& settings) {
  const auto prepare = [=](const Picture& picture, const Context& context) -> Stages {
    Backend& backend = context.backend();
    const auto bytes = [=, &backend](Shape shape) {
      return std::max(tone_gain_bytes(backend, settings.tone_operator, shape),
                      metering_bytes(settings.tone_operator, shape));
    };
    return {display_stage(picture, settings.primaries, context.job, bytes,
                          [=, &backend](ConstView image, const Layer& layer, RowSink& sink) {
                            map_tones(backend, settings, image, layer, sink);
                          })};
  };
  return {prepare, leave_out_data};
}

Operation show_through(const RgbFunction& view, const Primaries& primaries, double stops) {
  const auto prepare = [=](const Picture& picture, const Context& context) -> Stages {
    Stage stage = display_stage(
        picture, primaries, context.job, [](Shape) { return 0; },
        [=](ConstView image, const Layer& layer, RowSink& sink) {
          write_through(view, static_cast<float>(std::exp2(stops)), image, layer, sink);
        });
    stage.output.values = Picture::Values::displayed;
    stage.output.overshoots = true;
    return {stage};
  };
  return {prepare, leave_out_data};
}

}  // namespace pyrblur::ops
