#include "core/ops/run/route.h"

#include <utility>

#include "core/engine/plan/combine.h"
#include "core/image/pipe.h"
#include "core/ops/run/stage.h"

namespace pyrblur::ops {
namespace {

bool is_plain_plan(const Stage& stage) { return stage.work.plan && !reads_twice(stage); }

}  // namespace

Route::Route(Job& job, const Output& output, Operation operation, Describe describe, bool is_careful)
    : job_(job),
      output_(output),
      operation_(std::move(operation)),
      describe_(std::move(describe)),
      is_careful_(is_careful) {}

std::shared_ptr<const Route::Prepared> Route::prepare(int part) {
  if (latest_ && latest_->part == part) return latest_;
  Prepared work{part, describe_(part)};
  if (work.input && !work.input->channels.empty()) {
    for (Stage& stage : operation_.prepare(*work.input, {job_, output_, part}))
      add_stage(work, std::move(stage));
  }
  return latest_ = std::make_shared<const Prepared>(std::move(work));
}

void Route::add_stage(Prepared& work, Stage stage) const {
  Stages& stages = work.stages;
  // Two plans in a row are one. So a blur that is then shrunk never has its full size.
  if (!stages.empty() && is_plain_plan(stages.back()) && is_plain_plan(stage) && !stage.before &&
      stages.back().output_canvas == stage.canvas && !meets_gaps(work, stages.size() - 1)) {
    stages.back().work = Work::of_plan(job_.backend(), joined(*stages.back().work.plan, *stage.work.plan));
    stages.back().output = std::move(stage.output);
    stages.back().output_canvas = stage.output_canvas;
    return;
  }
  if (stage.work.plan && reads_twice(stage)) {
    Plan in_step = *stage.work.plan;
    in_step.band_rows = band_rows(work.input_of(stages.size()).shape(stage.canvas));
    stage.work = Work::of_plan(job_.backend(), std::move(in_step));
  }
  stages.push_back(std::move(stage));
}

const Stages& Route::stages(int part) { return prepare(part)->stages; }

std::optional<PartLayout> Route::layout(int part) {
  const Prepared& work = *prepare(part);
  if (!work.stages.empty())
    return PartLayout{part, work.stages.back().output, work.stages.back().output_canvas};
  const bool is_data = work.input && work.input->channels.empty();
  const std::optional<Picture> kept =
      is_data ? operation_.carry(*work.input, {job_, output_, part}) : work.input;
  return kept ? std::optional(PartLayout{part, *kept, kept->data}) : std::nullopt;
}

// Whether the first `stages` may leave gaps in the picture, which only those with a mask do.
bool Route::lets_gaps_through(const Prepared& work, std::size_t stages) const {
  const auto first = std::span(work.stages).first(stages);
  return job_.input().parts()[work.part].may_have_gaps() &&
         std::all_of(first.begin(), first.end(), [](const Stage& stage) { return stage.mask.has_value(); });
}

Cost Route::cost_of(const Prepared& work, std::size_t stage) const {
  return stage_cost(work.stages[stage], static_cast<int>(work.input_of(stage).channels.size()),
                    meets_gaps(work, stage));
}

bool Route::needs_whole_input(const Prepared& work, std::size_t stage) const {
  return meets_gaps(work, stage) || cost_of(work, stage).is_whole;
}

std::size_t Route::segment_end(const Prepared& work, std::size_t first, std::size_t limit) const {
  std::size_t last = first + 1;
  while (last < limit && !cost_of(work, last - 1).is_whole && !needs_whole_input(work, last)) ++last;
  return last;
}

// A first stage that reads far ahead of what it writes would keep all the rows between.
bool Route::decodes_twice(const Prepared& work) const {
  constexpr std::size_t kMostSharedBytes = std::size_t{128} << 20;
  return reads_twice(work.stages[0]) &&
         job_.input().working_bytes(work.part, cost_of(work, 0).lead_rows) > kMostSharedBytes;
}

void Route::write(int part, Origin origin, RowSink& sink) {
  const std::shared_ptr<const Prepared> work = prepare(part);
  write_stages(*work, work->stages.size(), std::move(origin), sink);
}

Origin Route::result(int part, const Origin& origin) {
  const std::shared_ptr<const Prepared> work = prepare(part);
  return run_to_image(*work, work->stages.size(), [&](RowSink& sink) { write(part, origin, sink); });
}

Origin Route::run_to_image(const Prepared& work, std::size_t last,
                           const std::function<void(RowSink&)>& write) const {
  const Stage& stage = work.stages[last - 1];
  const auto image = std::make_shared<Image>(stage.output.shape(stage.output_canvas));
  ViewSink sink(image->view());
  write(sink);
  Origin origin = Origin::of_image(*image, stage.output_canvas, stage.output.data, image);
  origin.may_have_gaps = lets_gaps_through(work, last);
  return origin;
}

void Route::write_stages(const Prepared& work, std::size_t limit, Origin origin, RowSink& sink) {
  std::size_t first = limit;
  while (first > 0 && !work.stages[first - 1].spans_pages) --first;
  if (first > 0) origin = page_of_stack(work, first - 1);
  if (first == limit) return copy_rows(*origin.open(work.stages[limit - 1].output_canvas), sink);
  for (std::size_t last = 0; (last = segment_end(work, first, limit)) < limit; first = last)
    origin = run_to_image(work, last, [&](RowSink& image) {
      run_segment(work, first, last, std::exchange(origin, {}), image);
    });
  run_segment(work, first, limit, std::move(origin), sink);
}

void Route::run_segment(const Prepared& work, std::size_t first, std::size_t last, Origin origin,
                        RowSink& sink) {
  const Stage& head = work.stages[first];
  std::vector<Bounds> bounds;
  if (needs_whole_input(work, first)) {
    origin = origin.held(head.canvas, job_, is_careful_);
    if (!head.leaves_out_gaps) origin = origin.filled(head.canvas);
    if (origin.may_have_gaps) bounds = finite_bounds(origin.open(head.canvas)->whole().value());
  }

  std::shared_ptr<RowSource> source = origin.open(head.canvas);
  for (std::size_t index = first;; ++index) {
    const Stage& stage = work.stages[index];
    StageSources sources{source, source, source};
    if (index == first && (origin.is_held || !source->streams())) {
      if (stage.mask) sources.untouched = origin.open_untouched(stage.canvas);
    } else if (index == first && decodes_twice(work)) {
      sources.behind = sources.untouched = origin.open(stage.canvas);
    } else if (reads_twice(stage)) {
      const auto tee = std::make_shared<Tee>(source);
      sources = {{tee, &tee->branch(0)}, {tee, &tee->branch(1)}, {tee, &tee->branch(1)}};
    }
    if (index == first ? origin.may_have_gaps && bounds.empty() : lets_gaps_through(work, index))
      sources.ahead = watched_for_gaps(sources.ahead);

    if (index + 1 == last) return drain(start_stage(job_.backend(), stage, sources, bounds, sink));
    const auto pipe = std::make_shared<Pipe>(stage.output.shape(stage.output_canvas));
    pipe->feed_with(start_stage(job_.backend(), stage, sources, std::exchange(bounds, {}), *pipe));
    source = reframed(pipe, stage.output_canvas, stage.output.data, work.stages[index + 1].canvas);
  }
}

}  // namespace pyrblur::ops
