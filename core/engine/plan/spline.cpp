#include "core/engine/plan/spline.h"

#include <array>
#include <cmath>
#include <numeric>

namespace pyrblur {
namespace {

// A Basis holds the coarse samples whose splines cover one pixel, and their values there.
struct Basis {
  int first;
  std::array<double, SplineGrid::kMaxOrder> values;
};

// Returns where a pixel's centre lies among the coarse samples.
double grid_position(const SplineGrid& grid, int pixel) {
  return (pixel - (grid.length - 1) / 2.0 - grid.shift) / grid.spacing + (grid.count - 1) / 2.0;
}

Basis basis_at(const SplineGrid& grid, int pixel) {
  const double position = grid_position(grid, pixel) - grid.order / 2.0 + 1;
  const double whole = std::floor(position);
  const double t = position - whole;
  Basis basis{static_cast<int>(whole), {1}};
  // The Cox-de Boor recurrence, which adds only non-negative terms.
  for (int degree = 1; degree < grid.order; ++degree) {
    const double scale = 1.0 / degree;
    double carried = 0;
    for (int k = 0; k < degree; ++k) {
      const double share = basis.values[k] * scale;
      basis.values[k] = carried + (k + 1 - t) * share;
      carried = (t + degree - k - 1) * share;
    }
    basis.values[degree] = carried;
  }
  return basis;
}

}  // namespace

AxisFilter spline_reduction(const SplineGrid& grid) {
  const double support = grid.order * grid.spacing;
  const int taps = static_cast<int>(std::ceil(support));
  AxisFilter filter{.input_length = grid.length,
                    .output_length = grid.count,
                    .edge = grid.edge,
                    .stride = grid.length,
                    .taps = taps};
  filter.starts.resize(grid.count);
  for (int sample = 0; sample < grid.count; ++sample) {
    const double centre =
        (sample - (grid.count - 1) / 2.0) * grid.spacing + (grid.length - 1) / 2.0 + grid.shift;
    filter.starts[sample] = static_cast<int>(std::floor(centre - support / 2)) + 1;
  }

  filter.weights.assign(static_cast<std::size_t>(grid.count) * taps, 0);
  const Range pixels = filter.support({0, grid.count});
  for (int pixel = pixels.first; pixel < pixels.last; ++pixel) {
    const Basis basis = basis_at(grid, pixel);
    for (int sample = std::max(basis.first, 0); sample < std::min(basis.first + grid.order, grid.count);
         ++sample) {
      const int tap = pixel - filter.starts[sample];
      if (tap < 0 || tap >= taps) continue;
      filter.weights[static_cast<std::size_t>(sample) * taps + tap] =
          static_cast<float>(basis.values[sample - basis.first]);
    }
  }

  // Each kernel is scaled to sum to 1, so that a flat image stays flat.
  for (auto kernel = filter.weights.begin(); kernel != filter.weights.end(); kernel += taps) {
    const double scale = 1 / std::accumulate(kernel, kernel + taps, 0.0);
    for (int tap = 0; tap < taps; ++tap) kernel[tap] = static_cast<float>(kernel[tap] * scale);
  }
  return filter;
}

AxisFilter spline_expansion(const SplineGrid& grid) {
  AxisFilter filter{.input_length = grid.count,
                    .output_length = grid.length,
                    .edge = grid.edge,
                    .stride = grid.count,
                    .taps = grid.order,
                    .starts = {},
                    .weights = {}};
  filter.weights.reserve(static_cast<std::size_t>(grid.length) * grid.order);
  for (int pixel = 0; pixel < grid.length; ++pixel) {
    const Basis basis = basis_at(grid, pixel);
    filter.starts.push_back(basis.first);
    filter.weights.insert(filter.weights.end(), basis.values.begin(), basis.values.begin() + grid.order);
  }
  return filter;
}

}  // namespace pyrblur
