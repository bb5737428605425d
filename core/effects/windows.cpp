#include "core/effects/windows.h"

#include "core/parallel.h"
#include "core/plan/axis.h"

namespace pyrblur {
namespace {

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
