#include "core/ops/runner.h"

#include <deque>

#include "core/ops/run/route.h"

namespace pyrblur::ops {
namespace {

// One try at a job.
class Attempt {
 public:
  // If `is_shared`, the parts go one after another, each to all the outputs. Otherwise the outputs do, each
  // with all the parts.
  Attempt(Job& job, const std::optional<Operation>& shared, std::span<const Branch> branches, bool is_shared,
          bool is_careful)
      : job_(job), is_shared_(is_shared), is_careful_(is_careful) {
    const Route::Describe from_input = [&job, is_careful](int part) {
      Picture picture = job.input().parts()[part];
      picture.notes.clear();  // they tell of the file that was read
      picture.has_no_data &= is_careful;
      return picture;
    };
    const Route::Describe from_trunk = [this](int part) {
      std::optional<PartLayout> layout = trunk_.value().layout(part);
      if (layout) layout->picture.is_float = true;
      return layout ? std::optional(layout->picture) : std::nullopt;
    };
    if (shared && is_shared) trunk_.emplace(job, branches[0].output, *shared, from_input, is_careful);
    for (const auto& [operation, output] : branches)
      ways_.push_back({output,
                       {job, output, shared && !is_shared ? chain(*shared, operation) : operation,
                        trunk_ ? from_trunk : from_input, is_careful}});
    for (int part = 0; part < part_count(); ++part) plan(part);
  }

  // A stage that spans pages cannot have the parts one after another.
  bool is_possible() const { return job_.can_reserve(bytes_) && !(is_shared_ && spans_pages_); }

  void run() {
    job_.reserve(bytes_);
    if (is_shared_) return run_shared();
    for (; !ways_.empty(); ways_.pop_front()) {
      Way& way = ways_.front();
      way.open();
      for (int part = 0; part < part_count(); ++part) write(way, part, Origin::of_part(job_.input(), part));
      way.output.finish();
    }
  }

 private:
  struct Way {
    Output& output;
    Route route;
    std::vector<PartLayout> layouts;
    std::deque<int> parts_left;
    int parts_done = 0;

    void open() {
      for (const PartLayout& layout : layouts) parts_left.push_back(layout.source_part);
      parts_left.resize(output.open(std::move(layouts)));
    }
    bool takes(int part) const { return !parts_left.empty() && parts_left.front() == part; }
  };

  int part_count() const { return static_cast<int>(job_.input().parts().size()); }
  bool has_trunk(int part) { return trunk_ && !trunk_->stages(part).empty(); }

  // All that the branches read of a part; nothing if they only copy it.
  std::optional<Window> shared_canvas(int part) {
    std::optional<Window> canvas;
    for (Way& way : ways_) {
      const Stages& stages = way.route.stages(part);
      if (!stages.empty()) canvas = bounding_window(canvas.value_or(stages[0].canvas), stages[0].canvas);
    }
    return canvas;
  }

  void plan(int part) {
    std::size_t working = 0;
    std::size_t writing = 0;
    for (Way& way : ways_) {
      const std::optional<PartLayout> layout = way.route.layout(part);
      if (!layout) continue;
      const Cost cost = way.route.cost(part, is_shared_);
      const std::size_t writer = way.output.working_bytes(*layout, cost.sink_rows);
      working = std::max(working, cost.bytes + (is_shared_ ? 0 : writer));
      writing += is_shared_ ? writer : 0;
      for (const Stage& stage : way.route.stages(part)) spans_pages_ |= stage.spans_pages;
      way.layouts.push_back(*layout);
    }
    if (is_shared_ && has_trunk(part)) {
      // A branch may copy the result to another canvas.
      const Picture& result = trunk_.value().stages(part).back().output;
      const Window canvas = bounding_window(result.canvas(), shared_canvas(part).value_or(result.data));
      working = std::max(working, trunk_.value().cost(part, false).bytes) +
                (result.data == canvas ? 1 : 2) * result.shape(canvas).float_bytes();
    } else if (is_shared_) {
      working += job_.input().parts()[part].shape(shared_canvas(part).value_or(Window())).float_bytes();
    }
    bytes_ = std::max(bytes_, working + writing);
  }

  Origin shared_origin(int part) {
    Origin origin = Origin::of_part(job_.input(), part);
    if (has_trunk(part)) return trunk_.value().result(part, origin);
    const std::optional<Window> canvas = shared_canvas(part);
    if (!canvas) return origin;
    origin = origin.held(*canvas, job_, is_careful_);
    const auto fills_gaps = [&](Way& way) {
      return !way.route.stages(part).empty() && !way.route.stages(part)[0].leaves_out_gaps;
    };
    return std::all_of(ways_.begin(), ways_.end(), fills_gaps) ? origin.filled(*canvas) : origin;
  }

  void run_shared() {
    for (Way& way : ways_) way.open();
    for (int part = 0; part < part_count(); ++part) {
      if (std::none_of(ways_.begin(), ways_.end(), [&](const Way& way) { return way.takes(part); })) continue;
      const Origin origin = shared_origin(part);
      for (Way& way : ways_) write(way, part, origin);
    }
    for (Way& way : ways_) way.output.finish();
  }

  void write(Way& way, int part, const Origin& origin) {
    if (!way.takes(part)) return;
    way.parts_left.pop_front();
    const int index = way.parts_done++;
    const Stages& stages = way.route.stages(part);
    if (stages.empty() || stages[0].mask) look_for_refused_gaps(part);
    if (!stages.empty()) return way.route.write(part, origin, way.output.begin_part(index));
    if (!has_trunk(part)) return way.output.copy_part(index);
    copy_rows(*origin.open(way.route.layout(part).value().canvas), way.output.begin_part(index));
  }

  // In pixels that may be copied without anything looking at them.
  void look_for_refused_gaps(int part) {
    const Picture& picture = job_.input().parts()[part];
    if (!job_.refuses_nonfinite() || !picture.is_float || picture.channels.empty()) return;
    FunctionSink check(
        [channels = static_cast<int>(picture.channels.size())](int, Range columns, float* pixels) {
          if (count_undeclared_gaps({pixels, {columns.size(), 1, channels}}) > 0) throw GapFound(true);
        });
    copy_rows(*job_.input().open(part, picture.data), check);
  }

  Job& job_;
  bool is_shared_;
  bool is_careful_;
  std::optional<Route> trunk_;
  std::deque<Way> ways_;
  std::size_t bytes_ = 0;
  bool spans_pages_ = false;
};

void attempt(Job& job, const std::optional<Operation>& shared, std::span<const Branch> branches,
             bool is_careful) {
  try {
    if (branches.size() > 1) {
      if (Attempt together(job, shared, branches, true, is_careful); together.is_possible())
        return together.run();
    }
    Attempt(job, shared, branches, false, is_careful).run();
  } catch (const StartAgain&) {
    for (const Branch& branch : branches) branch.output.discard();
    attempt(job, shared, branches, is_careful);
  }
}

// Even planning takes memory for a long, thin picture.
void reserve_for_plans(Job& job) {
  constexpr std::size_t kNegligibleBytes = std::size_t{4} << 20;
  std::size_t bytes = 0;
  for (const Picture& part : job.input().parts())
    bytes = std::max(bytes, kMostTableBytesPerPixel * (part.canvas().width + part.canvas().height));
  if (bytes > kNegligibleBytes) job.reserve(bytes);
}

}  // namespace

void run(Job& job, const std::optional<Operation>& shared, std::span<const Branch> branches) {
  reserve_for_plans(job);
  try {
    return attempt(job, shared, branches, false);
  } catch (const GapFound& gap) {
    if (gap.is_undeclared && job.refuses_nonfinite()) throw;
  }
  for (const Branch& branch : branches) branch.output.discard();
  try {
    attempt(job, shared, branches, true);
  } catch (const Error& error) {
    if (error.remedy != Remedy::allow_more_memory) throw;
    throw Error(std::string("it holds NaN, infinity or no-data, and to leave them out it ") + error.what(),
                error.remedy);
  }
}

}  // namespace pyrblur::ops
