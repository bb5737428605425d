#include "core/graph/mix.h"

#include <algorithm>
#include <cmath>

#include "core/graph/views.h"
#include "core/parallel.h"

namespace pyrblur::graph {
namespace {

Picture coverage_picture(Picture picture) {
  picture.data = picture.canvas();
  picture.set_only_layer(1, false);
  picture.may_hold_invalid = false;
  return picture;
}

// Returns the part of a coverage of `canvas` that lies in `limits`, counted from the corner of `window`.
Coverage within_window(const Coverage& whole, const Window& canvas, const Window& limits,
                       const Window& window) {
  const PerAxis<int> corner{window.x - canvas.x, window.y - canvas.y};
  Coverage part{[corner, &read = whole.read](int y, Range columns, float* shares) {
    read(y + corner.y, shifted(columns, corner.x), shares);
  }};
  for (const auto& [x, y] : whole.areas) {
    const PerAxis<Range> area{shifted(clipped(columns_in(canvas, limits), x), -corner.x),
                              shifted(clipped(rows_in(canvas, limits), y), -corner.y)};
    if (area.x.size() > 0 && area.y.size() > 0) part.areas.push_back(area);
  }
  return part;
}

// Takes the effect's pixels. The pixels that are not selected are copied when their band begins.
class MixSink final : public RowSink {
 public:
  MixSink(Coverage coverage, PartialCoverage partial, std::shared_ptr<RowSource> original, RowSink& sink)
      : coverage_(std::move(coverage)),
        partial_(partial),
        original_(std::move(original)),
        sink_(sink),
        shape_(original_->shape()) {}

  const Areas& areas() const { return coverage_.areas; }

  bool streams() const override { return original_->streams() || sink_.streams(); }
  void end() override { sink_.end(); }

  void begin(Range rows) override {
    original_->hold(rows);
    sink_.begin(rows);
    for_each_run(shape_, rows, [&](Range run) {
      for (int y = run.first; y < run.last; ++y) {
        const Range inside = area_columns(y);
        keep(y, {0, inside.first});
        keep(y, {inside.last, shape_.width});
        for_each_stretch(y, inside, [&](Range stretch, const float* shares) {
          if (*shares == 0) keep(y, stretch);
        });
      }
    });
  }

  void write(int y, Range columns, float* pixels) override {
    for_each_stretch(y, clipped(columns, area_columns(y)), [&](Range stretch, const float* shares) {
      if (*shares != 0)
        blend(y, stretch, shares, pixels + 1L * (stretch.first - columns.first) * shape_.channels);
    });
  }

 private:
  Range area_columns(int y) const {
    const auto area = std::partition_point(areas().begin(), areas().end(),
                                           [&](const auto& each) { return each.y.last <= y; });
    return area != areas().end() && within(area->y, y) ? area->x : Range();
  }

  // Cuts `columns` into stretches in which the coverage is either zero throughout or nowhere zero.
  void for_each_stretch(int y, Range columns, const auto& visit) const {
    if (columns.size() == 0) return;
    Scratch scratch(columns.size());
    const float* const shares = scratch.data();
    coverage_.read(y, columns, scratch.data());
    for (int first = 0, last = 0; first < columns.size(); first = last) {
      while (last < columns.size() && (shares[last] == 0) == (shares[first] == 0)) ++last;
      visit(shifted({first, last}, columns.first), shares + first);
    }
  }

  void keep(int y, Range columns) {
    if (columns.size() > 0) sink_.copy(*original_, y, columns);
  }

  void blend(int y, Range columns, const float* shares, float* effect) {
    if (partial_ == PartialCoverage::blends &&
        std::any_of(shares, shares + columns.size(), [](float share) { return share < 1; })) {
      Scratch scratch(1UL * columns.size() * shape_.channels);
      const float* const own = original_->read(y, columns, scratch.data());
      for (std::ptrdiff_t at = 0, x = 0; x < columns.size(); ++x) {
        for (int c = 0; c < shape_.channels; ++c, ++at) {
          if (std::isfinite(own[at]) && std::isfinite(effect[at]))
            effect[at] = (1 - shares[x]) * own[at] + shares[x] * effect[at];
        }
      }
    }
    sink_.write(y, columns, effect);
  }

  Coverage coverage_;
  PartialCoverage partial_;
  std::shared_ptr<RowSource> original_;
  RowSink& sink_;
  Shape shape_;
};

class MixNode final : public Node {
 public:
  MixNode(const NodePtr& original, const NodePtr& effect, const std::shared_ptr<CoverageNode>& coverage,
          PartialCoverage partial)
      : Node(computed(original->picture), bounding_window(effect->window, original->picture.data)),
        coverage_(*coverage),
        effect_window_(effect->window),
        partial_(partial) {
    picture.data = bounding_window(picture.data, effect->picture.data);
    picture.overshoots |= effect->picture.overshoots;
    inputs = {{effect->window == window ? effect : reframed(effect, window), Link::Access::either},
              {.node = reframed(original, window), .copies = true},
              {coverage}};
  }

  Delivery delivery() const override { return std::max(input().delivery(), Delivery::pushed); }

  Cost cost(int /*held_rows*/) const override {
    // Each thread holds a row of shares, and a row of the original to blend and another to copy.
    const int band = input().band_height();
    return {(2 * shape().row_samples() + window.width) * sizeof(float) * thread_count(), band, band};
  }

  Pump start(RowSink& sink, const Areas* /*wanted*/) override {
    Coverage coverage = within_window(coverage_.coverage(), coverage_.window, effect_window_, window);
    const auto own_sink = std::make_shared<MixSink>(std::move(coverage), partial_, input(1).open(), sink);
    return keeping(input().start(*own_sink, &own_sink->areas()), own_sink);
  }

 private:
  CoverageNode& coverage_;
  Window effect_window_;
  PartialCoverage partial_;
};

}  // namespace

CoverageNode::CoverageNode(const Picture& covered, std::string label, std::size_t bytes,
                           std::function<Coverage()> load)
    : Node(coverage_picture(covered), covered.canvas()),
      name(std::move(label)),
      bytes_(bytes),
      load_(std::move(load)) {}

const Coverage& CoverageNode::coverage() { return coverage_ ? *coverage_ : coverage_.emplace(load_()); }

std::shared_ptr<RowSource> CoverageNode::open() {
  return std::make_shared<ComputedSource>(shape(), coverage().read);
}

NodePtr mix(const NodePtr& original, const NodePtr& effect, const std::shared_ptr<CoverageNode>& coverage,
            PartialCoverage partial) {
  return std::make_shared<MixNode>(original, effect, coverage, partial);
}

}  // namespace pyrblur::graph
