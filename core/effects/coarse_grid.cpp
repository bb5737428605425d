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

Step further_reduction(const SplineGrid& finer, const SplineGrid& grid) {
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

Image CoarseGrid::reduce_further(Backend& backend, const CoarseGrid& finer, ConstView reduced) {
  inherited_variance_ = {finer.inherited_variance_.x + reduction_variance(finer.x_),
                         finer.inherited_variance_.y + reduction_variance(finer.y_)};
  return backend.apply({{{further_reduction(finer.x_, x_), further_reduction(finer.y_, y_)}}}, reduced);
}

Plan CoarseGrid::expansion() const {
  return join_axes({.length = x_.count, .up = expansion_steps(x_)},
                   {.length = y_.count, .up = expansion_steps(y_)});
}

PerAxis<double> CoarseGrid::remaining(PerAxis<double> sigma) const {
  return {remaining_sigma(x_, inherited_variance_.x, sigma.x),
          remaining_sigma(y_, inherited_variance_.y, sigma.y)};
}

Plan CoarseGrid::finish(PerAxis<double> sigma) const {
  return join_axes(finish_axis(x_, remaining(sigma).x), finish_axis(y_, remaining(sigma).y));
}

void run_in_window(Backend& backend, const Plan& plan, const RowSource& source, Range columns, Range rows,
                   RowSink& sink) {
  Plan cut;
  for (auto pass = plan.passes.rbegin(); pass != plan.passes.rend(); ++pass) {
    cut.passes.insert(cut.passes.begin(), {restrict_to(pass->x, columns), restrict_to(pass->y, rows)});
  }
  CroppedSource cropped(source, columns, rows);
  backend.run(cut, cropped, sink);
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
