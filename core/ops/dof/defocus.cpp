#include "core/ops/dof/defocus.h"

#include <cmath>

#include "core/parallel.h"

namespace pyrblur {
namespace {

// The sigmas of Gaussian layers halve until one is below this value, and the next layer is the one in focus.
// Blending the sharp layer with anything wider would look like a sharp ghost in a blur.
constexpr double kLastSigma = 1.4;
// A blend of two discs shows both rims, so the sizes of neighbouring layers must lie close together.
constexpr double kDiscShare = 0.11;
constexpr double kLeastDiscStep = 0.4;
constexpr std::size_t kMostLayersOnASide = 31;

// Returns the sigmas of the layers on one side of the focus, from the largest down and without 0.
std::vector<float> ladder(double largest, bool has_rims) {
  std::vector<float> sigmas;
  if (largest < 1e-3) return sigmas;
  for (double share = has_rims ? kDiscShare : 0.5; sigmas.empty() || sigmas.size() > kMostLayersOnASide;
       share *= 1.05) {
    sigmas = {static_cast<float>(largest)};
    while (sigmas.back() >= (has_rims ? 1.5 * kLeastDiscStep : kLastSigma))
      sigmas.push_back(static_cast<float>(sigmas.back() - std::max(share * sigmas.back(), kLeastDiscStep)));
  }
  return sigmas;
}

}  // namespace

void defocus_from_depth(const ThinLens& lens, View plane) {
  const auto focus = static_cast<float>(lens.focus);
  const auto sigma = static_cast<float>(lens.larger_sigma());
  const auto most = static_cast<float>(sigma > 0 ? lens.most_sigma : 0);
  const auto defocus_at = [=](float z) {
    if (z == focus || most == 0) return 0.0F;
    return z <= 0 ? -most : std::clamp(std::isfinite(z) ? sigma * (1 - focus / z) : sigma, -most, most);
  };
  for_each_row(plane.shape, [&](int y) {
    std::transform(plane.row(y), plane.row(y) + plane.shape.width, plane.row(y), defocus_at);
  });
}

std::vector<float> layer_defocus(const ThinLens& lens) {
  std::vector<float> layers = ladder(std::min(lens.larger_sigma(), lens.most_sigma), lens.blades.has_value());
  const std::vector<float> near =
      ladder(lens.larger_sigma() > 0 ? lens.most_sigma : 0, lens.blades.has_value());
  layers.push_back(0);
  std::transform(near.rbegin(), near.rend(), std::back_inserter(layers), std::negate());
  return layers;
}

void positions_from_defocus(const std::vector<float>& layers, View plane) {
  const auto signed_square = [](float value) { return value * std::abs(value); };
  std::vector<float> squares(layers.size());
  std::transform(layers.begin(), layers.end(), squares.begin(), signed_square);
  for_each_row(plane.shape, [&](int y) {
    std::size_t layer = 0;
    for (float* value = plane.row(y); value < plane.row(y) + plane.shape.width; ++value) {
      const float square = std::clamp(signed_square(*value), squares.back(), squares.front());
      while (layer > 0 && square > squares[layer]) --layer;
      while (layer + 1 < squares.size() && square <= squares[layer + 1]) ++layer;
      *value = static_cast<float>(layer);
      if (square < squares[layer])
        *value += (squares[layer] - square) / (squares[layer] - squares[layer + 1]);
    }
  });
}

}  // namespace pyrblur
