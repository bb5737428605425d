#include "core/ops/common/luminance.h"

#include <atomic>
#include <cfloat>
#include <cmath>

#include "core/image/adaptors.h"

namespace pyrblur {
namespace {

// The floor lies at least this many stops below the brightest pixel, down to where floats end.
constexpr float kLeastRange = 16;
constexpr float kLeastStops = -120;

LogLuminance floored_at(float darkest, ConstView image, const Layer& layer) {
  const Shape plane{image.shape.width, image.shape.height, 1};
  const auto alpha_at = [&](int x, int y) { return image.pixel(x, y)[layer.alpha]; };
  std::atomic<bool> opaque = true;

  LogLuminance result{.darkest = darkest};
  result.stops = compute_image(plane, [&](int y, Range, float* stops) {
    luminance_row(image.row(y), plane.width, image.shape.channels, layer, stops);
    for (int x = 0; layer.alpha >= 0 && x < plane.width; ++x) {
      const float alpha = alpha_at(x, y);
      if (alpha >= 1) continue;
      if (opaque.load(std::memory_order_relaxed)) opaque = false;
      if (alpha > 0) stops[x] /= alpha;
    }
    const float least = std::exp2(darkest);
    for (int x = 0; x < plane.width; ++x) stops[x] = std::min(std::max(stops[x], least), FLT_MAX);
    log2_row({stops, plane.row_samples()});
  });
  if (opaque) return result;

  // A weight is never zero, so that an average exists far from anything visible.
  constexpr float kLeastWeight = 1e-9F;
  result.weights = compute_image(plane, [&](int y, Range, float* weights) {
    for (int x = 0; x < plane.width; ++x) weights[x] = std::clamp(alpha_at(x, y), kLeastWeight, 1.0F);
  });
  return result;
}

float brightest_in_row(const Image& stops, int y) {
  return *std::max_element(stops.row(y), stops.row(y) + stops.width());
}

float brightest(const Image& stops) {
  float most = kLeastStops;
  for (int y = 0; y < stops.height(); ++y) most = std::max(most, brightest_in_row(stops, y));
  return most;
}

bool is_dim(const LogLuminance& luminance) {
  for (int y = 0; y < luminance.stops.height(); ++y) {
    if (brightest_in_row(luminance.stops, y) >= luminance.darkest + kLeastRange) return false;
  }
  return true;
}

}  // namespace

void luminance_row(const float* pixels, int count, int channels, const Layer& layer, float* luminance) {
  if (layer.colour.size() == 3) {
    const std::array<float, 3> weights = layer.luminance;
    const float* red = pixels + layer.colour[0];
    const float* green = pixels + layer.colour[1];
    const float* blue = pixels + layer.colour[2];
    for (std::ptrdiff_t x = 0, at = 0; x < count; ++x, at += channels) {
      luminance[x] = weights[0] * red[at] + weights[1] * green[at] + weights[2] * blue[at];
    }
    return;
  }
  std::fill_n(luminance, count, 0.0F);
  const float share = 1 / static_cast<float>(layer.colour.size());
  for (const int channel : layer.colour) {
    for (std::ptrdiff_t x = 0; x < count; ++x) luminance[x] += share * pixels[x * channels + channel];
  }
}

LogLuminance log_luminance(ConstView image, const Layer& layer) {
  LogLuminance result = floored_at(LogLuminance().darkest, image, layer);
  if (!is_dim(result)) return result;

  // The picture is dim throughout, as physical fluxes can be. Only such rare pictures pay for finding their
  // peak.
  result = {};
  const float peak = brightest(floored_at(kLeastStops, image, layer).stops);
  const bool is_black = peak < kLeastStops + kLeastRange;
  return floored_at(is_black ? LogLuminance().darkest : peak - kLeastRange, image, layer);
}

std::size_t backend_bytes(Backend& backend, Shape shape) {
  // The smallest sigma that uses a reduction has the largest levels.
  return blur_bytes(backend, BlurSpec::gaussian(3.5), shape);
}

}  // namespace pyrblur
