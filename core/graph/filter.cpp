#include "core/graph/filter.h"

#include <algorithm>

#include "core/engine/plan/combine.h"
#include "core/image/adaptors.h"

namespace pyrblur::graph {
namespace {

// Work on a whole image writes in bands of its own choice, which are no taller than this or than usual.
constexpr int kTallestBand = 512;

Picture filtered(const Picture& source) {
  Picture picture = computed(source);
  picture.may_hold_invalid = false;
  return picture;
}

Picture filling_window(const Node& source) {
  Picture picture = source.picture;
  picture.data = source.window;
  return picture;
}

// Passes the pixels of a rectangle on to the sink of the whole picture.
class OffsetSink final : public RowSink {
 public:
  OffsetSink(RowSink& sink, PerAxis<int> corner) : sink_(sink), corner_(corner) {}
  bool streams() const override { return sink_.streams(); }
  void begin(Range rows) override { sink_.begin(shifted(rows, corner_.y)); }
  void end() override { sink_.end(); }
  void write(int y, Range columns, float* pixels) override {
    sink_.write(y + corner_.y, shifted(columns, corner_.x), pixels);
  }

 private:
  RowSink& sink_;
  PerAxis<int> corner_;
};

// A source cannot go back up, so areas that read some of the same rows are merged into one.
Areas merged_for(const Plan& plan, const Areas& wanted) {
  Areas areas;
  for (PerAxis<Range> area : wanted) {
    for (; !areas.empty() && rows_read(plan, areas.back().y).last > rows_read(plan, area.y).first;
         areas.pop_back()) {
      const PerAxis<Range>& above = areas.back();
      area = {{std::min(above.x.first, area.x.first), std::max(above.x.last, area.x.last)},
              {above.y.first, area.y.last}};
    }
    areas.push_back(area);
  }
  return areas;
}

// Runs a plan only in some areas, so that the time taken is in proportion to their size.
class AreaPump {
 public:
  AreaPump(const Work& work, const Areas& wanted, std::shared_ptr<RowSource> source, RowSink& sink)
      : work_(work),
        areas_(merged_for(*work.plan, wanted)),
        source_(std::move(source)),
        sink_(sink),
        shape_(work.plan->output_shape(source_->shape().channels)) {}

  // Writes one band, which lies either within an area or between two.
  bool operator()() {
    const bool has_area = next_ < areas_.size();
    const int top = has_area ? areas_[next_].y.first : shape_.height;
    if (row_ < top) {
      const int first_needed =
          has_area ? rows_read(*work_.plan, areas_[next_].y).first : source_->shape().height;
      source_->hold({first_needed, first_needed});
      const int last = std::min(row_ + band_rows(shape_), top);
      sink_.begin({std::exchange(row_, last), last});
      sink_.end();
    } else {
      if (!area_pump_) area_pump_ = start_area(areas_[next_]);
      if (area_pump_()) return true;
      area_pump_ = nullptr;
      row_ = areas_[next_++].y.last;
    }
    return row_ < shape_.height;
  }

 private:
  Pump start_area(PerAxis<Range> area) const {
    const auto sink = std::make_shared<OffsetSink>(sink_, PerAxis<int>{area.x.first, area.y.first});
    const auto plan = std::make_shared<Plan>(cropped(*work_.plan, area));
    const auto source = std::make_shared<CroppedSource>(*source_, area.x, area.y);
    return keeping(work_.backend->start(*plan, *source, *sink), plan, source, sink);
  }

  const Work& work_;
  Areas areas_;
  std::shared_ptr<RowSource> source_;
  RowSink& sink_;
  Shape shape_;
  std::size_t next_ = 0;
  int row_ = 0;
  Pump area_pump_;
};

class DrawNode final : public Node {
 public:
  DrawNode(const Picture& description, Window area, std::size_t bytes, DrawFunction function)
      : Node(filtered(description), area), bytes_(bytes), function_(std::move(function)) {}

  Delivery delivery() const override { return Delivery::pushed_at_once; }
  Cost cost(int /*held_rows*/) const override {
    return {.bytes = bytes_, .sink_rows = std::max(band_rows(shape()), kTallestBand), .is_whole = true};
  }

  Pump start(RowSink& sink, const Areas* /*wanted*/) override {
    std::vector<std::shared_ptr<RowSource>> sources(inputs.size());
    std::vector<ConstView> images(inputs.size());
    for (std::size_t index = inputs.size(); index-- > 0;) {
      sources[index] = input(index).open();
      images[index] = sources[index]->whole().value();
    }
    return [this, &sink, sources, images] {
      function_(images, sink);
      return false;
    };
  }

 private:
  std::size_t bytes_;
  DrawFunction function_;
};

}  // namespace

FilterNode::FilterNode(NodePtr source, const Picture& description, Window area, Work work)
    : Node(filtered(description), area, {{std::move(source)}}) {
  set_work(std::move(work));
}

void FilterNode::set_work(Work work) {
  work_ = std::move(work);
  cost_ = work_.cost(shape().channels);
  if (cost_.is_whole) cost_.sink_rows = std::max(cost_.sink_rows, kTallestBand);
  inputs[0].access = cost_.is_whole ? Link::Access::whole : Link::Access::rows;
}

Cost FilterNode::cost(int /*held_rows*/) const { return cost_; }

Pump FilterNode::start(RowSink& sink, const Areas* wanted) {
  const std::shared_ptr<RowSource> source = input().open();
  if (wanted != nullptr && work_.plan && can_crop(*work_.plan)) return AreaPump(work_, *wanted, source, sink);
  return keeping(work_.start(*source, sink), source);
}

void FilterNode::absorb(const FilterNode& before) {
  if (!work_.plan || !before.work_.plan) return;
  Work both = Work::of_plan(*work_.backend, joined(*before.work_.plan, *work_.plan));
  // `before` may be destroyed by this assignment.
  inputs[0].node = NodePtr(before.inputs[0].node);
  set_work(std::move(both));
}

void FilterNode::use_short_bands() {
  if (!work_.plan) return;
  Plan plan = *work_.plan;
  plan.band_rows = band_rows(input().shape());
  set_work(Work::of_plan(*work_.backend, std::move(plan)));
  // Under a mask, a cropped copy of the plan exists too, and the bands between areas have the usual height.
  cost_.bytes += Work::table_bytes(*work_.plan);
  cost_.sink_rows = std::max(cost_.sink_rows, band_rows(shape()));
}

NodePtr filter(const NodePtr& source, Work work) {
  return std::make_shared<FilterNode>(source, filling_window(*source), source->window, std::move(work));
}

NodePtr draw(const std::vector<NodePtr>& sources, const Picture& picture, const Window& window,
             std::size_t bytes, DrawFunction function) {
  const auto node = std::make_shared<DrawNode>(picture, window, bytes, std::move(function));
  for (const NodePtr& source : sources) node->inputs.push_back({source, Link::Access::whole});
  return node;
}

NodePtr draw(const NodePtr& source, std::size_t bytes, const Work::Draw& function) {
  return draw({source}, filling_window(*source), source->window, bytes,
              [function](std::span<const ConstView> images, RowSink& sink) { function(images[0], sink); });
}

}  // namespace pyrblur::graph
