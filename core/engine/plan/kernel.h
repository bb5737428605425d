#pragma once

#include <span>
#include <vector>

// These functions make and measure one-dimensional kernels.
namespace pyrblur {

// Returns the sampled Gaussian from -radius to radius, scaled to sum to 1.
std::vector<double> gaussian_weights(double sigma, int radius);

// Returns row `order` of Pascal's triangle, scaled to sum to 1. Its variance is order / 4.
std::vector<double> binomial_weights(int order);

// Returns the variance, in square taps, of weights that sum to 1, about their middle.
double variance(std::span<const double> weights);

struct BilinearTap {
  double offset;  // in taps from the first weight
  double weight;
};

// Pairs neighbouring non-negative weights, so that one linear interpolation fetches both.
std::vector<BilinearTap> merge_bilinear_taps(std::span<const double> weights);

}  // namespace pyrblur
