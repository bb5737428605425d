#include "core/ops/common/coarse_grid.h"

#include <cmath>

#include "core/engine/plan/gaussian.h"

namespace pyrblur {
namespace {

SplineGrid axis_grid(double sigma, int length, Edge edge) {
  if (!reduction_pays(sigma, length)) return {length, length, 1, 1, edge};
  return gaussian_grid(sigma, length, edge, length);
}

AxisFilter reduction(const SplineGrid& grid) {
  return grid.order == 1 ? AxisFilter::identity(grid.length) : fold_long_kernels(spline_reduction(grid));
}

std::vector<AxisFilter> expansion_filters(const SplineGrid& grid) {
  return grid.order == 1 ? std::vector<AxisFilter>() : std::vector{spline_expansion(grid)};
}

AxisFilter further_reduction(const SplineGrid& finer, const SplineGrid& grid) {
  if (finer.order == 1) return reduction(grid);
  return reduction({finer.count, grid.count, grid.spacing / finer.spacing, grid.order, grid.edge});
}

double reduction_variance(const SplineGrid& grid) {
  return grid.order == 1 ? 0 : grid.variance() / 2 * grid.spacing * grid.spacing;
}

double remaining_sigma(const SplineGrid& grid, double inherited_variance, double sigma) {
  return std::sqrt(sigma * sigma - inherited_variance - 2 * reduction_variance(grid)) / grid.spacing;
}

AxisPlan finish_axis(const SplineGrid& grid, double remaining) {
  AxisPlan plan = gaussian_convolution(remaining, grid.count, grid.edge, kTailSigmas);
  plan.up = expansion_filters(grid);
  return plan;
}

AxisFilter resampling_filter(int from, int to) {
  if (from == to) return AxisFilter::identity(from);
  const auto [fewer, more] = std::minmax(from, to);
  const SplineGrid grid{more, fewer, static_cast<double>(more) / fewer, 2, Edge::mirror};
  return from < to ? spline_expansion(grid) : spline_reduction(grid);
}

}  // namespace

CoarseGrid::CoarseGrid(PerAxis<double> least_sigma, Shape shape, PerAxis<Edge> edge)
    : x_(axis_grid(least_sigma.x, shape.width, edge.x)), y_(axis_grid(least_sigma.y, shape.height, edge.y)) {}

Image CoarseGrid::reduce(Backend& backend, RowSource& source) const {
  return backend.apply({{{reduction(x_), reduction(y_)}}}, source);
}

Image CoarseGrid::reduce_further(Backend& backend, const CoarseGrid& finer, ConstView reduced) {
  inherited_variance_ = {finer.inherited_variance_.x + reduction_variance(finer.x_),
                         finer.inherited_variance_.y + reduction_variance(finer.y_)};
  return backend.apply({{{further_reduction(finer.x_, x_), further_reduction(finer.y_, y_)}}}, reduced);
}

Plan CoarseGrid::expansion() const {
  return join_axes({.length = x_.count, .up = expansion_filters(x_)},
                   {.length = y_.count, .up = expansion_filters(y_)});
}

PerAxis<double> CoarseGrid::remaining(PerAxis<double> sigma) const {
  return {remaining_sigma(x_, inherited_variance_.x, sigma.x),
          remaining_sigma(y_, inherited_variance_.y, sigma.y)};
}

Plan CoarseGrid::finish(PerAxis<double> sigma) const {
  return join_axes(finish_axis(x_, remaining(sigma).x), finish_axis(y_, remaining(sigma).y));
}

Plan resampling_plan(PerAxis<int> from, PerAxis<int> to) {
  return {{{resampling_filter(from.x, to.x), resampling_filter(from.y, to.y)}}};
}

Image resample(Backend& backend, ConstView image, int width, int height) {
  return backend.apply(resampling_plan({image.shape.width, image.shape.height}, {width, height}), image);
}

}  // namespace pyrblur
