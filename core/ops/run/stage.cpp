#include "core/ops/run/stage.h"

#include "core/engine/plan/combine.h"
#include "core/ops/run/masking.h"
#include "core/ops/run/weights.h"
#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

class SourceBefore final : public RowSource {
 public:
  SourceBefore(const Stage& stage, RowSource& input) : stage_(stage), input_(input), shape_(input.shape()) {}
  Shape shape() const override { return shape_.with_channels(shape_.channels + stage_.added_channels); }
  bool streams() const override { return input_.streams(); }
  void hold(Range rows) override { input_.hold(rows); }
  const float* read(int y, Range columns, float* scratch) const override {
    Scratch own(1UL * columns.size() * shape_.channels);
    stage_.before(y, columns, input_.read(y, columns, own.data()), scratch);
    return scratch;
  }

 private:
  const Stage& stage_;
  RowSource& input_;
  Shape shape_;
};

// Takes the work's result for a rectangle whose top left is `corner`.
class SinkAfter final : public RowSink {
 public:
  SinkAfter(const Stage& stage, RowSource& input, PerAxis<int> corner, RowSink& output)
      : stage_(stage), input_(input), channels_(input.shape().channels), corner_(corner), output_(output) {}
  bool streams() const override { return input_.streams() || output_.streams(); }
  void begin(Range rows) override {
    input_.hold(shifted(rows, corner_.y));
    output_.begin(shifted(rows, corner_.y));
  }
  void end() override { output_.end(); }
  void write(int y, Range columns, float* pixels) override {
    y += corner_.y;
    columns = shifted(columns, corner_.x);
    Scratch own(1UL * columns.size() * channels_);
    if (stage_.after) stage_.after(y, columns, input_.read(y, columns, own.data()), pixels);
    output_.write(y, columns, pixels);
  }

 private:
  const Stage& stage_;
  RowSource& input_;
  int channels_;
  PerAxis<int> corner_;
  RowSink& output_;
};

// All of the stage's output, or `area` of it if its plan can be cropped.
Pump start_area(Backend& backend, const Stage& stage, const StageSources& sources,
                std::optional<PerAxis<Range>> area, RowSink& sink) {
  const auto before = stage.before ? std::make_shared<SourceBefore>(stage, *sources.ahead) : sources.ahead;
  if (!stage.after && !area) return keeping(stage.work.start(*before, sink), before);
  const auto corner = area ? PerAxis<int>{area->x.first, area->y.first} : PerAxis<int>{};
  const auto after = std::make_shared<SinkAfter>(stage, *sources.behind, corner, sink);
  if (!area) return keeping(stage.work.start(*before, *after), before, after);
  const auto plan = std::make_shared<Plan>(cropped(*stage.work.plan, *area));
  const auto part = std::make_shared<CroppedSource>(*before, area->x, area->y);
  return keeping(backend.start(*plan, *part, *after), plan, before, part, after);
}

// A source only goes down, so areas that read some of the same rows are computed together.
std::vector<MaskedArea> areas_to_compute(Backend& backend, const Stage& stage, const StageSources& sources,
                                         const Coverage& coverage) {
  const Shape shape = sources.ahead->shape();
  if (!stage.work.plan || !can_crop(*stage.work.plan)) {
    return {{{{0, shape.width}, {0, shape.height}}, {0, shape.height}, [&](RowSink& sink) {
               return start_area(backend, stage, sources, {}, sink);
             }}};
  }
  std::vector<MaskedArea> areas;
  for (PerAxis<Range> area : coverage.areas) {
    Range rows = rows_read(*stage.work.plan, area.y);
    for (; !areas.empty() && areas.back().rows_read.last > rows.first; areas.pop_back()) {
      const PerAxis<Range>& above = areas.back().area;
      area = {{std::min(above.x.first, area.x.first), std::max(above.x.last, area.x.last)},
              {above.y.first, area.y.last}};
      rows = rows_read(*stage.work.plan, area.y);
    }
    areas.push_back(
        {area, rows, [&, area](RowSink& sink) { return start_area(backend, stage, sources, area, sink); }});
  }
  return areas;
}

}  // namespace

Pump start_stage(Backend& backend, Stage stage, const StageSources& sources, std::vector<Bounds> bounds,
                 RowSink& sink) {
  const Coverage coverage = stage.mask ? stage.mask->load() : Coverage();
  if ((stage.mask && stage.is_average) || !bounds.empty())
    add_weights(stage, sources.ahead->shape().channels, coverage.read, std::move(bounds));
  const auto kept = std::make_shared<std::pair<Stage, StageSources>>(std::move(stage), sources);
  const auto& [own, inputs] = *kept;
  if (!own.mask) return keeping(start_area(backend, own, inputs, {}, sink), kept);
  return keeping(start_masked(areas_to_compute(backend, own, inputs, coverage), coverage.read,
                              own.mask->input_channels, *inputs.ahead, *inputs.untouched, sink),
                 kept);
}

Cost stage_cost(const Stage& stage, int channels, bool has_gaps) {
  int worked = channels + stage.added_channels;
  worked += weight_channels(worked, stage.mask && stage.is_average, has_gaps && stage.leaves_out_gaps);
  const Shape shape{stage.canvas.width, stage.canvas.height, worked};
  Cost cost = stage.work.cost(worked);
  if (cost.is_whole && (stage.before || worked > channels)) cost.bytes += shape.float_bytes();
  // Each thread may have a few rows at hand.
  const std::size_t row =
      std::max(shape.row_samples(), stage.output.shape(stage.output_canvas).row_samples());
  cost.bytes += 4 * row * sizeof(float) * thread_count();
  if (!stage.mask) return cost;
  cost.bytes += stage.mask->bytes + (stage.work.plan ? Work::table_bytes(*stage.work.plan) : 0);
  cost.sink_rows = std::max(cost.sink_rows, band_rows(shape.with_channels(channels)));
  return cost;
}

}  // namespace pyrblur::ops
