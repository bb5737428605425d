// No separable filter is round near a pole. But a cap some sigmas wide needs only a few thousand samples, and
// those can be convolved directly.
#include "core/ops/blur/polar_cap.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/engine/cpu/kernels.h"
#include "core/engine/plan/gaussian.h"
#include "core/engine/plan/spline.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

using std::numbers::pi;

constexpr double kSamplesPerSigma = 4;
constexpr int kMinSamples = 32;

// Returns a grid of cubic splines about `spacing` apart, or the pixels themselves where that would save
// little.
SplineGrid cap_grid(int length, double spacing, Edge edge) {
  spacing = std::min(spacing, static_cast<double>(length) / kMinSamples);
  if (spacing < 2) return {length, length, 1, 1, edge};
  const int count = static_cast<int>(std::ceil(length / spacing));
  // Rows above the pole are simply points on its far side.
  const int overhang = edge == Edge::wrap ? 0 : 2;
  return {length, count + 2 * overhang, static_cast<double>(length) / count, 4, edge};
}

struct CoarseCap {
  Image pixels;                // the reduced pixels, weighted by area
  std::vector<double> areas;   // the area of a pixel in each row
  std::vector<double> angles;  // each row's angle from the pole, in radians
};

CoarseCap reduce(Backend& backend, ConstView map, const SplineGrid& columns, const SplineGrid& rows) {
  const double row_angle = pi / map.shape.height;
  AxisFilter down = spline_reduction(rows);
  CoarseCap cap{{}, std::vector<double>(rows.count)};
  for (int row = 0; row < rows.count; ++row) {
    for (int tap = 0; tap < down.taps; ++tap) {
      const int y = down.start(row) + tap;
      float& weight = down.weights[static_cast<std::size_t>(row) * down.taps + tap];
      weight *= y >= 0 && y < rows.length ? static_cast<float>(std::sin((y + 0.5) * row_angle)) : 0;
      cap.areas[row] += weight;
    }
    cap.angles.push_back(((row - (rows.count - 1) / 2.0) * rows.spacing + rows.length / 2.0) * row_angle);
  }
  cap.pixels =
      backend.apply({{{spline_reduction(columns), down}}}, map.crop({0, map.shape.width}, {0, rows.length}));
  return cap;
}

void convolve_on_sphere(const CoarseCap& cap, int row, double sigma, float* output) {
  const auto [width, height, channels] = cap.pixels.shape();
  const std::size_t samples = cap.pixels.shape().row_samples();
  std::vector<float> kernel(width);
  std::vector<float> twice_round(2 * samples);
  std::vector<float> convolved(samples);
  std::vector<double> sums(samples);
  double total = 0;
  for (int other = 0; other < height; ++other) {
    const double from = cap.angles[row];
    const double to = cap.angles[other];
    if (std::abs(std::abs(from) - std::abs(to)) > kTailSigmas * sigma) continue;
    for (int offset = 0; offset <= width / 2; ++offset) {
      const double haversine = std::pow(std::sin((from - to) / 2), 2) +
                               std::sin(from) * std::sin(to) * std::pow(std::sin(pi * offset / width), 2);
      const double distance = 2 * std::asin(std::sqrt(std::clamp(haversine, 0.0, 1.0)));
      kernel[offset] = kernel[(width - offset) % width] =
          static_cast<float>(std::exp(-0.5 * std::pow(distance / sigma, 2)));
    }
    total += cap.areas[other] * std::accumulate(kernel.begin(), kernel.end(), 0.0);
    std::copy_n(cap.pixels.row(other), samples,
                std::copy_n(cap.pixels.row(other), samples, twice_round.begin()));
    cpu::convolve_row(twice_round.data(), kernel, channels, convolved.data(), samples);
    for (std::size_t at = 0; at < samples; ++at) sums[at] += convolved[at];
  }
  for (std::size_t at = 0; at < samples; ++at) output[at] = static_cast<float>(sums[at] / total);
}

}  // namespace

Image blur_polar_cap(Backend& backend, ConstView map, int rows, double sigma) {
  const auto [width, height, channels] = map.shape;
  const double row_angle = pi / height;
  const double spacing = sigma / kSamplesPerSigma;
  const double widest_parallel = std::sin(std::min(rows * row_angle, pi / 2));
  const SplineGrid across =
      cap_grid(width, spacing * row_angle / widest_parallel * width / (2 * pi), Edge::wrap);
  const SplineGrid down = cap_grid(static_cast<int>(std::min<double>(rows + kTailSigmas * sigma + 1, height)),
                                   spacing, Edge::zero);

  const CoarseCap cap = reduce(backend, map, across, down);
  const double resampled = down.order > 1 ? down.variance() * down.spacing * down.spacing : 0;
  const double remaining = std::sqrt(sigma * sigma - resampled) * row_angle;
  Image blurred(cap.pixels.shape());
  parallel_for(blurred.height(), [&](int row) { convolve_on_sphere(cap, row, remaining, blurred.row(row)); });

  AxisFilter up = spline_expansion(down);
  up.output_length = rows;
  return backend.apply({{{spline_expansion(across), up}}}, blurred);
}

}  // namespace pyrblur
