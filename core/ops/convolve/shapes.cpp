#include "core/ops/convolve/shapes.h"

#include <cmath>
#include <numbers>
#include <vector>

#include "core/parallel.h"

namespace pyrblur {
namespace {

using Point = PerAxis<double>;  // y points down, as rows do

// Returns the unit vector at an angle. It is rounded, so that a right angle lies exactly on an axis.
Point direction(double degrees) {
  const double radians = degrees * std::numbers::pi / 180;
  const auto tidy = [](double value) { return std::round(value * 0x1p40) * 0x1p-40; };
  return {tidy(std::cos(radians)), tidy(-std::sin(radians))};
}

double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }

Kernel blank(Point extent) {
  const PerAxis<int> centre{static_cast<int>(std::ceil(extent.x)), static_cast<int>(std::ceil(extent.y))};
  return {Image::filled({2 * centre.x + 1, 2 * centre.y + 1, 1}, 0), centre};
}

Kernel painted(Point extent, const auto& weight_at) {
  Kernel kernel = blank(extent);
  for_each_row(kernel.weights.shape(), [&](int y) {
    for (int x = 0; x < kernel.weights.width(); ++x)
      kernel.weights.row(y)[x] =
          static_cast<float>(weight_at(Point{1.0 * x - kernel.centre.x, 1.0 * y - kernel.centre.y}));
  });
  normalise(kernel);
  return kernel;
}

// A thinner line would fall between the pixels here and there.
Point at_least_a_pixel_wide(Point sigma) { return {std::max(sigma.x, 0.5), std::max(sigma.y, 0.5)}; }

}  // namespace

PerAxis<double> rotated_sigmas(PerAxis<double> sigma, double angle) {
  const Point along = direction(angle);
  sigma = at_least_a_pixel_wide(sigma);
  return {std::hypot(sigma.x * along.x, sigma.y * along.y), std::hypot(sigma.x * along.y, sigma.y * along.x)};
}

Kernel rotated_gaussian(PerAxis<double> sigma, double angle) {
  const Point spread = rotated_sigmas(sigma, angle);
  const Point along = direction(angle);
  const Point across = direction(angle + 90);
  sigma = at_least_a_pixel_wide(sigma);
  return painted({kRotatedCutoffSigmas * spread.x, kRotatedCutoffSigmas * spread.y}, [&](Point at) {
    const Point sigmas{dot(at, along) / sigma.x, dot(at, across) / sigma.y};
    const double square = dot(sigmas, sigmas);
    return square <= kRotatedCutoffSigmas * kRotatedCutoffSigmas ? std::exp(-square / 2) : 0;
  });
}

Kernel aperture(PerAxis<double> radii, int blades, double angle) {
  const double radius = std::max(radii.x, radii.y);
  const auto squeeze = [radius](double own) { return radius / std::max(own, std::min(radius, 0.5)); };
  const Point stretch{squeeze(radii.x), squeeze(radii.y)};
  const double pixel_radius = 0.71 * std::max(stretch.x, stretch.y);
  std::vector<Point> normals(blades);
  for (int side = 0; side < blades; ++side) normals[side] = direction(angle + 360.0 * (side + 0.5) / blades);
  const double inner_radius = blades > 0 ? radius * std::cos(std::numbers::pi / blades) : radius;
  const auto beyond_rim = [&](Point at) {
    at = {at.x * stretch.x, at.y * stretch.y};
    double distance = blades > 0 ? 0 : std::sqrt(dot(at, at));
    for (const Point normal : normals) distance = std::max(distance, dot(at, normal));
    return distance - inner_radius;
  };

  // The covered share of a pixel is found from this many samples along each axis. An odd count puts a sample
  // at the centre, which even the smallest disc covers.
  constexpr int kSamples = 15;
  return painted({radii.x + 0.5, radii.y + 0.5}, [&](Point at) {
    if (const double distance = beyond_rim(at); std::abs(distance) > pixel_radius)
      return distance < 0 ? 1.0 : 0.0;
    double inside = 0;
    for (int y = -kSamples / 2; y <= kSamples / 2; ++y) {
      for (int x = -kSamples / 2; x <= kSamples / 2; ++x)
        inside += std::clamp(
            0.5 - kSamples * beyond_rim({at.x + 1.0 * x / kSamples, at.y + 1.0 * y / kSamples}), 0.0, 1.0);
    }
    return inside / (kSamples * kSamples);
  });
}

// The kernel is the mean of the picture's bilinear shifts along the line, as a shutter would gather them.
Kernel streak(double length, double angle) {
  const Point along = direction(angle);
  Kernel kernel = blank({length / 2 * std::abs(along.x) + 1, length / 2 * std::abs(along.y) + 1});
  const int steps = 16 * static_cast<int>(length + 1);
  for (int step = 0; step < steps; ++step) {
    const double distance = length * ((step + 0.5) / steps - 0.5);
    const Point at{kernel.centre.x + distance * along.x, kernel.centre.y + distance * along.y};
    for (const int y : {static_cast<int>(at.y), static_cast<int>(at.y) + 1}) {
      for (const int x : {static_cast<int>(at.x), static_cast<int>(at.x) + 1})
        kernel.weights.row(y)[x] += static_cast<float>((1 - std::abs(x - at.x)) * (1 - std::abs(y - at.y)));
    }
  }
  normalise(kernel);
  return kernel;
}

}  // namespace pyrblur
