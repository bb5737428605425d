#include "core/ops/tonemap.h"

#include <cmath>

#include "core/effects/base_layer.h"
#include "core/effects/display.h"
#include "core/effects/levels.h"
#include "core/effects/local_laplacian.h"
#include "core/image/adaptors.h"
#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

// Anything darker than this, in stops from the key, is noise that must not be lifted.
constexpr float kNoiseFloor = -10.5F;
constexpr double kBaseSigmaShare = 0.02;  // of the shorter side

// The mean over the widest surround that has no strong contrast in it.
Image photographic_surround(Backend& backend, const Image& stops) {
  constexpr int kScales = 8;
  constexpr float kSharpening = 256;  // 2^phi
  constexpr float kThreshold = 0.05F;
  const Shape shape = stops.shape();
  const Image light = compute_image(shape, [&](int y, Range, float* row) {
    for (int x = 0; x < shape.width; ++x)
      row[x] = std::min(stops.row(y)[x], 100.0F) + static_cast<float>(std::log2(kMiddleGrey));
    exp2_row({row, shape.row_samples()});
  });
  const auto gaussian = [](int scale) { return BlurSpec::gaussian(0.25 * std::pow(1.6, scale)); };

  Image narrower = blur(backend, gaussian(0), light);
  Image surround = Image::copy_of(narrower);
  Image open = Image::filled(shape, 1);
  for (int scale = 0; scale < kScales; ++scale) {
    const auto allowance = static_cast<float>(kSharpening * kMiddleGrey / std::pow(1.6, 2 * scale));
    ViewSource source(light);
    FunctionSink sink([&](int y, Range columns, const float* wider) {
      for (int x = columns.first; x < columns.last; ++x, ++wider) {
        // The original stops outright at the threshold, which leaves contours. This fades around it.
        const float centre = narrower.row(y)[x];
        const float contrast = std::abs(centre - *wider) / (allowance + centre);
        open.row(y)[x] *= std::min(std::max(1.5F - contrast / kThreshold, 0.0F), 1.0F);
        const float share = open.row(y)[x];
        surround.row(y)[x] = (1 - share) * surround.row(y)[x] + share * centre;
        narrower.row(y)[x] = *wider;
      }
    });
    blur(backend, gaussian(scale + 1), source, sink);
  }
  return surround;
}

// The operators take stops from the key, and return the gain in stops that each pixel gets beyond that which
// takes the key to middle grey.
Image photographic_gain(Backend& backend, const ToneSettings& settings, double compression,
                        const Image& stops) {
  Image gain = photographic_surround(backend, stops);
  const auto boost = static_cast<float>(settings.detail - 1);
  for_each_row(gain.shape(), [&](int y) {
    const std::span<float> row(gain.row(y), gain.shape().row_samples());
    std::vector<float> divisor(row.size());
    for (std::size_t x = 0; x < row.size(); ++x) {
      divisor[x] = 1 + row[x];
      row[x] /= static_cast<float>(kMiddleGrey);
    }
    log2_row(divisor);
    log2_row(row);
    for (std::size_t x = 0; x < row.size(); ++x)
      row[x] = boost * (stops.row(y)[x] - row[x]) - static_cast<float>(compression) * divisor[x];
  });
  return gain;
}

SplitSettings base_settings(Shape shape) {
  return {BlurSpec::gaussian(std::max(kBaseSigmaShare * std::min(shape.width, shape.height), 1.0)), true,
          0.75};
}

Image layered_gain(Backend& backend, const ToneSettings& settings, double compression,
                   const LogLuminance& luminance) {
  const Image& stops = luminance.stops;
  const bool is_base = settings.tone_operator == ToneOperator::base_detail;
  const auto flatten = static_cast<float>(compression);
  const auto detail = static_cast<float>(settings.detail);
  Image gain = is_base ? base_stops(backend, base_settings(stops.shape()), luminance)
                       : local_laplacian_detail(backend, stops, kNoiseFloor, flatten, detail);
  for_each_row(gain.shape(), [&](int y) {
    const float* in = stops.row(y);
    float* out = gain.row(y);
    for (int x = 0; x < stops.width(); ++x)
      out[x] = (is_base ? (detail - 1 + flatten) * (in[x] - out[x]) : out[x]) - flatten * in[x];
  });
  return gain;
}

Exposure choose_exposure(const ToneSettings& settings, const LogLuminance& luminance) {
  if (settings.tone_operator == ToneOperator::reinhard) {
    // Its curve fits about as much above middle grey as this much even compression would.
    constexpr double kLikeCompression = 0.55;
    return {settings.key ? *settings.key : meter(luminance, kLikeCompression, 0).key,
            settings.compression.value_or(1)};
  }
  if (settings.key) return {*settings.key, settings.compression.value_or(Exposure().compression)};
  constexpr double kLaplacianLocalStops = 1.2;
  return meter(luminance, settings.compression,
               settings.tone_operator == ToneOperator::laplacian ? kLaplacianLocalStops : 0);
}

// Returns the exposure that it used.
Exposure map_tones(Backend& backend, const ToneSettings& settings, ConstView image, const Layer& layer,
                   RowSink& sink) {
  LogLuminance luminance = log_luminance(image, layer);
  const bool is_photographic = settings.tone_operator == ToneOperator::reinhard;
  const Exposure exposure = choose_exposure(settings, luminance);

  // The photographic operator is a curve, which exposure must come before.
  const double early_stops = is_photographic ? settings.stops : 0;
  const auto key_stops = static_cast<float>(std::log2(exposure.key) - early_stops);
  for_each_row(luminance.stops.shape(), [&](int y) {
    float* const stops = luminance.stops.row(y);
    for (int x = 0; x < image.shape.width; ++x) stops[x] = std::max(stops[x] - key_stops, kNoiseFloor);
    // Nothing is seen in transparent areas, so they must not pass for deep shadow.
    for (int x = 0; !luminance.weights.empty() && x < image.shape.width; ++x) {
      if (luminance.weights.row(y)[x] < 1e-6F) stops[x] = 0;
    }
  });

  Image gain = is_photographic ? photographic_gain(backend, settings, exposure.compression, luminance.stops)
                               : layered_gain(backend, settings, exposure.compression, luminance);
  const double stops = std::log2(kMiddleGrey / exposure.key) + settings.stops;
  write_display_image(image, layer, std::move(gain), static_cast<float>(stops),
                      static_cast<float>(settings.saturation), sink);
  return exposure;
}

std::size_t tonemap_bytes(Backend& backend, const ToneSettings& settings, Shape shape) {
  if (settings.tone_operator == ToneOperator::base_detail)
    return split_bytes(backend, base_settings(shape), shape);
  const Shape plane{shape.width, shape.height, 1};
  if (settings.tone_operator == ToneOperator::reinhard)
    return 6 * plane.float_bytes() + backend_bytes(backend, plane);
  return 3 * plane.float_bytes() + levels_bytes(backend, {shape.width, shape.height, kBrightnessSteps + 2});
}

// `draw` gets the display window in `primaries`, and writes the main layer's colour and then its alpha.
Stage display_stage(const Picture& picture, const Primaries& primaries,
                    std::function<std::size_t(Shape)> bytes,
                    const std::function<void(ConstView, const Layer&, RowSink&)>& draw) {
  Picture shown = picture;
  shown.data = picture.display;
  const bool converts = picture.values == Picture::Values::light && picture.layers.front().colour.size() == 3;
  if (picture.values == Picture::Values::light) shown.set_primaries(primaries);
  const Layer layer = shown.layers.front();
  Stage stage = Stage::drawing(shown, std::move(bytes),
                               [=](ConstView image, RowSink& sink) { draw(image, layer, sink); });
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
    const auto bytes = [=, &backend](Shape shape) { return tonemap_bytes(backend, settings, shape); };
    return {display_stage(picture, settings.primaries, bytes,
                          [=, &backend](ConstView image, const Layer& layer, RowSink& sink) {
                            const Exposure used = map_tones(backend, settings, image, layer, sink);
                            if (settings.report) settings.report(used);
                          })};
  };
  return {prepare, leave_out_data};
}

Operation show_through(const RgbFunction& view, const Primaries& primaries, double stops) {
  const auto prepare = [=](const Picture& picture, const Context&) -> Stages {
    Stage stage = display_stage(
        picture, primaries, [](Shape) { return 0; },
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
