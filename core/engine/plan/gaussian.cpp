#include "core/engine/plan/gaussian.h"

#include <cmath>

#include "core/engine/plan/kernel.h"

namespace pyrblur {
namespace {

// A grid this dense aliases by under 1e-4 of the peak with splines of order 6, and one twice as dense does so
// with order 4, provided that the spline is wide enough to be well sampled itself.
constexpr double kSamplesPerSigma = 2;
constexpr double kMinCubicSpacing = 8;
// Reducing by less than kMinSpacing saves less than it costs. Reducing by more than kMaxSpacing at once would
// keep too many rows of a streamed image.
constexpr double kMinSpacing = 1.75;
constexpr double kMaxSpacing = 16;
constexpr int kMinReducedLength = 16;

// Returns a Gaussian times the Edgeworth term that cancels the splines' fourth cumulant. The term is tiny and
// grows positive in the tails, so no weight turns negative.
std::vector<double> corrected_gaussian(double sigma, double fourth_cumulant) {
  const int radius = static_cast<int>(std::ceil(kTailSigmas * sigma));
  std::vector<double> weights = gaussian_weights(sigma, radius);
  const double amount = -fourth_cumulant / (24 * std::pow(sigma, 4));
  double sum = 0;
  for (int k = -radius; k <= radius; ++k) {
    const double u2 = (k / sigma) * (k / sigma);
    sum += weights[k + radius] *= 1 + amount * (u2 * u2 - 6 * u2 + 3);
  }
  for (double& weight : weights) weight /= sum;
  return weights;
}

}  // namespace

double effective_sigma(double sigma, int length, Edge edge) {
  return is_periodic(edge) ? std::min(sigma, 3.0 * length) : sigma;
}

bool reduction_pays(double sigma, int length) {
  return sigma >= kSamplesPerSigma * kMinSpacing && length >= kMinReducedLength;
}

// The grid divides the axis evenly, so mirroring or wrapping the coarse samples equals doing so to the
// pixels. For the other edges it reaches out to where the signal is constant, which makes them exact as well.
SplineGrid gaussian_grid(double sigma, int length, Edge edge, double max_spacing) {
  const double widest = std::min(sigma / kSamplesPerSigma, max_spacing);
  const int count = static_cast<int>(std::ceil(length / widest));
  const double spacing = static_cast<double>(length) / count;
  const int order = spacing >= kMinCubicSpacing && sigma >= 2 * kSamplesPerSigma * spacing ? 4 : 6;
  const int overhang = is_periodic(edge) ? 0 : order / 2 + 1;
  return {length, count + 2 * overhang, spacing, order, edge};
}

AxisPlan gaussian_pyramid(double sigma, int length, Edge edge) {
  sigma = effective_sigma(sigma, length, edge);
  AxisPlan plan{length};
  double fourth_cumulant = 0;
  while (reduction_pays(sigma, length)) {
    const SplineGrid grid = gaussian_grid(sigma, length, edge, kMaxSpacing);
    plan.down.push_back(spline_reduction(grid));
    plan.up.insert(plan.up.begin(), spline_expansion(grid));
    sigma = std::sqrt(std::pow(sigma / grid.spacing, 2) - grid.variance());
    fourth_cumulant = fourth_cumulant / std::pow(grid.spacing, 4) + grid.fourth_cumulant();
    length = grid.count;
  }
  if (plan.down.empty()) return gaussian_convolution(sigma, length, edge, kTailSigmas);
  plan.middle = convolution_filter(corrected_gaussian(sigma, fourth_cumulant), length, edge);
  return plan;
}

AxisPlan gaussian_convolution(double sigma, int length, Edge edge, double sigmas) {
  sigma = effective_sigma(sigma, length, edge);
  const int radius = static_cast<int>(sigmas * sigma);
  if (radius == 0) return {length};
  return {.length = length, .middle = convolution_filter(gaussian_weights(sigma, radius), length, edge)};
}

AxisPlan resize_round_trip(double sigma, int length, Edge edge) {
  if (sigma == 0) return {length};
  // Two tents of half-width s have the variance s^2 / 3. The outermost samples lie beyond the image.
  const double spacing = std::sqrt(3.0) * effective_sigma(sigma, length, edge);
  const SplineGrid grid{length, static_cast<int>(std::ceil(length / spacing)) + 1, spacing, 2, edge};
  return {
      .length = length, .down = {fold_long_kernels(spline_reduction(grid))}, .up = {spline_expansion(grid)}};
}

}  // namespace pyrblur
