// Each operator takes the log luminance relative to the key. It returns each pixel's gain in stops, on top of
// the gain that takes the key to middle grey.
#include "core/ops/tone/tone_operators.h"

#include "core/ops/levels/levels.h"
#include "core/ops/tone/base_layer.h"
#include "core/ops/tone/local_laplacian.h"
#include "core/ops/tone/photographic.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

// Anything darker than this, in stops from the key, is noise that must not be lifted.
constexpr float kNoiseFloor = -10.5F;
// Anything brighter than this is a sun or a lamp, which must not be pulled down to grey.
constexpr float kSunStops = 12;
// Durand and Dorsey, "Fast Bilateral Filtering for the Display of High-Dynamic-Range Images" (2002), take a
// window of 2% of the picture's size.
constexpr double kBaseSigmaShare = 0.02;
constexpr double kBaseEdgeStops = 0.75;

float burn(float stops) { return 2 * std::max(stops - kSunStops, 0.0F); }

// Sets each sample of `plane` from its old value and that of `other`.
void combine_planes(Image& plane, const Image& other, const auto& formula) {
  for_each_row(plane.shape(), [&](int y) {
    const float* own = other.row(y);
    float* out = plane.row(y);
    for (int x = 0; x < other.width(); ++x) out[x] = formula(out[x], own[x]);
  });
}

Image laplacian_gain(Backend& backend, float compression, float detail, const Image& stops) {
  Image gain = local_laplacian_detail(backend, stops, kNoiseFloor, compression, detail);
  combine_planes(gain, stops, [=](float local, float own) { return local - compression * own; });
  return gain;
}

SplitSettings base_settings(Shape shape) {
  return {BlurSpec::gaussian(std::max(kBaseSigmaShare * std::min(shape.width, shape.height), 1.0)), true,
          kBaseEdgeStops, true};
}

Image base_detail_gain(Backend& backend, float compression, float detail, const LogLuminance& luminance) {
  Image gain = base_stops(backend, base_settings(luminance.stops.shape()), luminance);
  combine_planes(gain, luminance.stops,
                 [=](float base, float own) { return (detail - 1) * (own - base) - compression * base; });
  return gain;
}

void count_from_key(LogLuminance& luminance, float key_stops) {
  combine_planes(luminance.stops, luminance.weights.empty() ? luminance.stops : luminance.weights,
                 [=, has_alpha = !luminance.weights.empty()](float stops, float weight) {
                   // Nothing is seen in transparent areas, so they must not pass for deep shadow.
                   return has_alpha && weight < 1e-6F ? 0 : std::max(stops - key_stops, kNoiseFloor);
                 });
}

}  // namespace

Image tone_gain(Backend& backend, ToneOperator method, const Look& look, double exposure,
                LogLuminance luminance) {
  // The photographic operator is a curve, which exposure must come before.
  count_from_key(luminance,
                 static_cast<float>(std::log2(look.key) - (method == ToneOperator::reinhard ? exposure : 0)));
  const auto compression = static_cast<float>(look.compression);
  const auto detail = static_cast<float>(look.detail);
  Image gain =
      method == ToneOperator::laplacian  ? laplacian_gain(backend, compression, detail, luminance.stops)
      : method == ToneOperator::reinhard ? photographic_gain(backend, compression, detail, luminance.stops)
                                         : base_detail_gain(backend, compression, detail, luminance);
  const auto to_grey = static_cast<float>(std::log2(kMiddleGrey / look.key) + exposure);
  combine_planes(gain, luminance.stops, [=](float local, float own) { return local + to_grey + burn(own); });
  return gain;
}

std::size_t tone_gain_bytes(Backend& backend, ToneOperator method, Shape shape) {
  if (method == ToneOperator::base_detail) return split_bytes(backend, base_settings(shape), shape);
  const Shape plane = shape.with_channels(1);
  if (method == ToneOperator::reinhard) return 6 * plane.float_bytes() + backend_bytes(backend, plane);
  return 3 * plane.float_bytes() + levels_bytes(backend, shape.with_channels(kBrightnessSteps + 2));
}

}  // namespace pyrblur
