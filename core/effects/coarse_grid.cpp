#include "core/effects/coarse_grid.h"

#include <cmath>

#include "core/parallel.h"
#include "core/plan/gaussian.h"

namespace pyrblur {
namespace {

SplineGrid axis_grid(double sigma, int length, Edge edge) {
  if (!reduction_pays(sigma, length)) return {length, length, 1, 1, edge};
  return gaussian_grid(sigma, length, edge, length);
}

Step reduction(const SplineGrid& grid) {
  return grid.order == 1 ? Step::identity(grid.length) : fold_long_masks(spline_reduction(grid));
}

std::vector<Step> expansion_steps(const SplineGrid& grid) {
  return grid.order == 1 ? std::vector<Step>() : std::vector{spline_expansion(grid)};
}

double remaining_sigma(const SplineGrid& grid, double sigma) {
  return grid.order == 1 ? sigma : std::sqrt(std::pow(sigma / grid.spacing, 2) - grid.variance());
}

AxisPlan finish_axis(const SplineGrid& grid, double sigma) {
  AxisPlan plan = gaussian_convolution(remaining_sigma(grid, sigma), grid.count, grid.edge, kTailSigmas);
  plan.up = expansion_steps(grid);
  return plan;
}

// Restricts a step to `range` of its outputs, and turns that into the range of inputs that they read. An edge
// rule holds for the cut input too, because the cut is at a border wherever the step reads past one.
Step restrict_to(const Step& step, Range& range) {
  const Range reach = step.reach(range);
  Range inputs = source_range(step, range);
  if (step.edge == Edge::wrap && inputs != reach) inputs = {0, step.input_length};

  Step cut{inputs.size(), range.size(), step.edge, step.stride, step.taps, {}, {}};
  for (int output = range.first; output < range.first + std::min(step.phases(), range.size()); ++output) {
    const std::span<const float> mask = step.mask(output);
    cut.starts.push_back(step.start(output) - inputs.first);
    cut.weights.insert(cut.weights.end(), mask.begin(), mask.end());
  }
  range = inputs;
  return cut;
}

class CroppedSource final : public RowSource {
 public:
  CroppedSource(const RowSource& whole, Range columns, Range rows)
      : whole_(whole), columns_(columns), rows_(rows) {}
  Shape shape() const override { return {columns_.size(), rows_.size(), whole_.shape().channels}; }
  const float* read(int y, Range columns, float* scratch) const override {
    return whole_.read(rows_.first + y, {columns_.first + columns.first, columns_.first + columns.last},
                       scratch);
  }

 private:
  const RowSource& whole_;
  Range columns_;
  Range rows_;
};

}  // namespace

CoarseGrid::CoarseGrid(PerAxis<double> least_sigma, Shape shape, PerAxis<Edge> edge)
    : x_(axis_grid(least_sigma.x, shape.width, edge.x)), y_(axis_grid(least_sigma.y, shape.height, edge.y)) {}

Image CoarseGrid::reduce(Backend& backend, RowSource& source) const {
  return backend.apply({{{reduction(x_), reduction(y_)}}}, source);
}

Plan CoarseGrid::expansion() const {
  return join_axes({.length = x_.count, .up = expansion_steps(x_)},
                   {.length = y_.count, .up = expansion_steps(y_)});
}

PerAxis<double> CoarseGrid::remaining(PerAxis<double> sigma) const {
  return {remaining_sigma(x_, sigma.x), remaining_sigma(y_, sigma.y)};
}

Plan CoarseGrid::finish(PerAxis<double> sigma) const {
  return join_axes(finish_axis(x_, sigma.x), finish_axis(y_, sigma.y));
}

std::size_t coarse_octaves_bytes(PerAxis<double> sigma, Shape shape) {
  // The first reduced image is at most 4/7 as long as the image. If the axes' sigmas differ, only one may
  // shrink.
  const bool is_round = sigma.x == sigma.y && std::min(shape.width, shape.height) >= kWindowSide;
  return is_round ? shape.float_bytes() / 2 : shape.float_bytes() * 3 / 2;
}

Image apply_to_window(Backend& backend, const Plan& plan, const RowSource& source, Range columns,
                      Range rows) {
  Plan cut;
  for (auto pass = plan.passes.rbegin(); pass != plan.passes.rend(); ++pass) {
    cut.passes.insert(cut.passes.begin(), {restrict_to(pass->x, columns), restrict_to(pass->y, rows)});
  }
  CroppedSource cropped(source, columns, rows);
  return backend.apply(cut, cropped);
}

void write_windows(Shape shape, const std::function<Image(Range, Range)>& render, RowSink& sink) {
  const int across = ceil_div(shape.width, kWindowSide);
  const int band = sink.streams() ? kWindowSide : shape.height;
  for (int top = 0; top < shape.height; top += band) {
    const int bottom = std::min(top + band, shape.height);
    sink.begin({top, bottom});
    parallel_for(across * ceil_div(bottom - top, kWindowSide), [&](int index) {
      const int x = index % across * kWindowSide;
      const int y = top + index / across * kWindowSide;
      const Range columns{x, std::min(x + kWindowSide, shape.width)};
      Image window = render(columns, {y, std::min(y + kWindowSide, bottom)});
      for (int row = 0; row < window.height(); ++row) sink.write(y + row, columns, window.row(row));
    });
    sink.end();
  }
}

}  // namespace pyrblur
