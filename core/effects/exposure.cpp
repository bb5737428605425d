#include "core/effects/exposure.h"

#include <cmath>

namespace pyrblur {
namespace {

// The range that the bulk of the scene is given. Local detail and the highlights' shoulder add to it.
constexpr double kDisplayStops = 5;
// How far above middle grey the top of that range may lie.
constexpr double kHighlightStops = 2.3;
// Leaves out the darkest noise and the brightest lamps.
constexpr double kTailShare = 0.02;
constexpr double kMeteredPixels = 1 << 16;

std::vector<float> sorted_samples(const LogLuminance& luminance) {
  const Image& stops = luminance.stops;
  // Odd, so that a regular pattern is not met at one phase only.
  const std::size_t pace =
      static_cast<std::size_t>(static_cast<double>(stops.shape().pixels()) / kMeteredPixels) | 1;
  std::vector<float> samples;
  for (std::size_t index = 0; index < stops.shape().pixels(); index += pace) {
    const auto x = static_cast<int>(index % stops.width());
    const auto y = static_cast<int>(index / stops.width());
    const bool visible = luminance.weights.empty() || luminance.weights.row(y)[x] > 0.01F;
    if (visible && stops.row(y)[x] > luminance.darkest + 0.01F) samples.push_back(stops.row(y)[x]);
  }
  std::sort(samples.begin(), samples.end());
  return samples;
}

}  // namespace

Exposure meter(const LogLuminance& luminance, std::optional<double> compression, double local_stops) {
  const std::vector<float> samples = sorted_samples(luminance);
  if (samples.empty()) return {kMiddleGrey, compression.value_or(0)};
  const auto tail = static_cast<std::size_t>(kTailShare * static_cast<double>(samples.size()));
  const double low = samples[tail];
  const double high = samples[samples.size() - 1 - tail];
  double mean = 0;
  for (const double stops : samples)
    mean += std::clamp(stops, low, high) / static_cast<double>(samples.size());

  const double chosen = compression.value_or(1 - kDisplayStops / std::max(high - low, kDisplayStops));

  // The mean becomes middle grey, unless that would burn the highlights. So a night scene stays dark.
  const double headroom = kHighlightStops - chosen * local_stops;
  const double key = std::max(mean, high - headroom / std::max(1 - chosen, 1e-3));
  return {std::exp2(key), chosen};
}

}  // namespace pyrblur
