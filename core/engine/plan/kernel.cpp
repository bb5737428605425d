#include "core/engine/plan/kernel.h"

#include <cmath>
#include <numeric>

namespace pyrblur {
namespace {

void normalise(std::vector<double>& weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
}

}  // namespace

std::vector<double> gaussian_weights(double sigma, int radius) {
  std::vector<double> weights(2 * radius + 1);
  weights[radius] = 1;
  for (int k = 1; k <= radius && sigma > 0; ++k) {
    weights[radius - k] = weights[radius + k] = std::exp(-0.5 * (k / sigma) * (k / sigma));
  }
  normalise(weights);
  return weights;
}

std::vector<double> binomial_weights(int order) {
  // The weights are found from the middle outwards, since the coefficients themselves overflow past order
  // 1000.
  std::vector<double> weights(order + 1);
  double weight = 1;
  for (int k = order / 2; k >= 0; --k) {
    weights[k] = weights[order - k] = weight;
    weight *= k / (order - k + 1.0);
  }
  normalise(weights);
  return weights;
}

double variance(std::span<const double> weights) {
  double offset = (1 - static_cast<double>(weights.size())) / 2;
  double sum = 0;
  for (const double weight : weights) {
    sum += weight * offset * offset;
    offset += 1;
  }
  return sum;
}

std::vector<BilinearTap> merge_bilinear_taps(std::span<const double> weights) {
  std::vector<BilinearTap> taps;
  for (std::size_t k = 0; k < weights.size(); k += 2) {
    const double second = k + 1 < weights.size() ? weights[k + 1] : 0;
    const double sum = weights[k] + second;
    taps.push_back({static_cast<double>(k) + (sum > 0 ? second / sum : 0), sum});
  }
  return taps;
}

}  // namespace pyrblur
