#include "core/graph/pointwise.h"

#include <algorithm>
#include <utility>

#include "core/parallel.h"

namespace pyrblur::graph {
namespace {

// Gives the pixels of a source, which may be null, in scratch memory that lasts as long as this object.
class ReadRun {
 public:
  ReadRun(const RowSource* source, int y, Range columns)
      : scratch_(source != nullptr ? 1UL * columns.size() * source->shape().channels : 0),
        pixels_(source != nullptr ? source->read(y, columns, scratch_.data()) : nullptr) {}
  const float* pixels() const { return pixels_; }

 private:
  Scratch scratch_;
  const float* pixels_;
};

class PointwiseSource final : public RowSource {
 public:
  PointwiseSource(Shape shape, const PixelFunction& function, std::shared_ptr<RowSource> first,
                  std::shared_ptr<RowSource> second)
      : shape_(shape), function_(function), first_(std::move(first)), second_(std::move(second)) {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return first_->streams() || (second_ && second_->streams()); }
  void hold(Range rows) override {
    first_->hold(rows);
    if (second_) second_->hold(rows);
  }
  const float* read(int y, Range columns, float* scratch) const override {
    const ReadRun first(first_.get(), y, columns);
    const ReadRun second(second_.get(), y, columns);
    function_({y, columns, first.pixels(), second.pixels(), scratch});
    return scratch;
  }

 private:
  Shape shape_;
  const PixelFunction& function_;
  std::shared_ptr<RowSource> first_;
  std::shared_ptr<RowSource> second_;
};

class PointwiseSink final : public RowSink {
 public:
  PointwiseSink(int channels, const PixelFunction& function, std::shared_ptr<RowSource> second, RowSink& next)
      : channels_(channels), function_(function), second_(std::move(second)), next_(next) {}

  bool streams() const override { return next_.streams() || (second_ && second_->streams()); }
  void begin(Range rows) override {
    if (second_) second_->hold(rows);
    next_.begin(rows);
  }
  void end() override { next_.end(); }
  void write(int y, Range columns, float* pixels) override {
    const ReadRun second(second_.get(), y, columns);
    float* const row = next_.memory(y);
    if (row != nullptr)
      return function_({y, columns, pixels, second.pixels(), row + 1L * columns.first * channels_});
    Scratch result(1UL * columns.size() * channels_);
    function_({y, columns, pixels, second.pixels(), result.data()});
    next_.write(y, columns, result.data());
  }

 private:
  int channels_;
  const PixelFunction& function_;
  std::shared_ptr<RowSource> second_;
  RowSink& next_;
};

class PointwiseNode final : public Node {
 public:
  PointwiseNode(const Picture& description, const std::vector<Link>& links, PixelFunction function)
      : Node(computed(description), links[0].node->window, links), function_(std::move(function)) {
    picture.may_hold_invalid = std::any_of(
        links.begin(), links.end(), [](const Link& link) { return link.node->picture.may_hold_invalid; });
  }

  Delivery delivery() const override {
    if (input().pushes()) return input().delivery();
    const bool streams = std::any_of(inputs.begin(), inputs.end(), [](const Link& link) {
      return link.node->delivery() > Delivery::random_access;
    });
    return streams ? Delivery::in_order : Delivery::random_access;
  }

  Cost cost(int held_rows) const override {
    // Each thread holds a row of the result and of each source.
    std::size_t samples = shape().row_samples();
    for (const Link& link : inputs) samples += link.node->shape().row_samples();
    const int band = input().band_height();
    return {samples * sizeof(float) * thread_count(), pushes() ? band : held_rows, band};
  }

  std::shared_ptr<RowSource> open() override {
    const std::shared_ptr<RowSource> second = open_second();
    return std::make_shared<PointwiseSource>(shape(), function_, input().open(), second);
  }

  Pump start(RowSink& sink, const Areas* wanted) override {
    if (!pushes()) return Node::start(sink, wanted);
    const auto own_sink = std::make_shared<PointwiseSink>(shape().channels, function_, open_second(), sink);
    return keeping(input().start(*own_sink, wanted), own_sink);
  }

 private:
  std::shared_ptr<RowSource> open_second() const { return inputs.size() > 1 ? input(1).open() : nullptr; }

  PixelFunction function_;
};

}  // namespace

NodePtr pointwise(const NodePtr& first, const Picture& picture, PixelFunction function) {
  return std::make_shared<PointwiseNode>(picture, std::vector<Link>{{first, Link::Access::either}},
                                         std::move(function));
}

NodePtr pointwise(const NodePtr& first, const NodePtr& second, const Picture& picture,
                  PixelFunction function) {
  return std::make_shared<PointwiseNode>(picture, std::vector<Link>{{first, Link::Access::either}, {second}},
                                         std::move(function));
}

}  // namespace pyrblur::graph
