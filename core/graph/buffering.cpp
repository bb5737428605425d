#include "core/graph/buffering.h"

#include <algorithm>
#include <deque>
#include <utility>

namespace pyrblur::graph {
namespace {

// Takes a whole picture as a sink, and then gives it as a source. The memory is taken only when the first
// rows arrive, by which time the caches before this one have freed what they could.
class ImageStore final : public RowSource, public RowSink {
 public:
  explicit ImageStore(Shape shape) : shape_(shape) {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return false; }
  const float* read(int y, Range columns, float* /*scratch*/) const override {
    return image_.pixel(columns.first, y);
  }
  std::optional<ConstView> whole() const override { return image_.view(); }

  void begin(Range /*rows*/) override { whole(); }
  float* memory(int y) override { return image_.row(y); }
  void write(int y, Range columns, float* pixels) override {
    ViewSink(image_.view()).write(y, columns, pixels);
  }
  std::optional<View> whole() override {
    if (image_.empty()) image_ = Image(shape_);
    return image_.view();
  }

 private:
  Shape shape_;
  Image image_;
};

// The state that the branches of a tee share.
struct Junction {
  std::shared_ptr<RowSource> source;
  std::vector<int> first_rows;  // This has the first row that each branch still needs.
  int last_row = 0;
};

class TeeBranch final : public RowSource {
 public:
  TeeBranch(std::shared_ptr<Junction> junction, int index)
      : junction_(std::move(junction)), source_(*junction_->source), index_(index) {}

  Shape shape() const override { return source_.shape(); }
  bool streams() const override { return source_.streams(); }
  void hold(Range rows) override {
    auto& [source, first_rows, last_row] = *junction_;
    first_rows[index_] = rows.first;
    if (rows.size() > 0) last_row = std::max(last_row, rows.last);
    source->hold({std::min(*std::min_element(first_rows.begin(), first_rows.end()), last_row), last_row});
  }
  const float* read(int y, Range columns, float* scratch) const override {
    return source_.read(y, columns, scratch);
  }
  const std::byte* stored(int y, Range columns) const override { return source_.stored(y, columns); }

 private:
  std::shared_ptr<Junction> junction_;
  RowSource& source_;
  int index_;
};

class TeeNode final : public Node {
 public:
  TeeNode(const NodePtr& source, int consumers, int rows)
      : Node(source->picture, source->window, {{source}}), consumers_(consumers), rows_(rows) {}

  Delivery delivery() const override { return Delivery::in_order; }
  Cost cost(int /*held_rows*/) const override { return {.source_rows = rows_}; }
  int shared_by() const override { return consumers_; }

  std::shared_ptr<RowSource> open() override {
    if (opened_ == 0)
      junction_ = std::make_shared<Junction>(Junction{input().open(), std::vector<int>(consumers_)});
    const int index = opened_++;
    return std::make_shared<TeeBranch>(opened_ == consumers_ ? std::exchange(junction_, nullptr) : junction_,
                                       index);
  }

 private:
  int consumers_;
  int rows_;
  int opened_ = 0;
  std::shared_ptr<Junction> junction_;
};

// Takes bands as a sink and gives their rows as a source. It runs the producer only as far as the consumer
// asks.
class BandQueue final : public RowSource, private RowSink {
 public:
  explicit BandQueue(Node& producer) : shape_(producer.shape()), pump_(producer.start(*this, nullptr)) {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return true; }

  void hold(Range rows) override {
    drop_above(rows.first);
    while (pump_ && rows.size() > 0 && first_row_ + std::ssize(rows_) < rows.last) {
      if (!pump_()) pump_ = nullptr;
      drop_above(rows.first);
    }
  }

  const float* read(int y, Range columns, float* /*scratch*/) const override {
    return rows_[y - first_row_] + 1L * columns.first * shape_.channels;
  }

 private:
  struct Band {
    Image pixels;
    int rows;
  };

  void begin(Range rows) override {
    const bool fits = !spare_.empty() && spare_.height() >= rows.size();
    Band& band = bands_.emplace_back(
        Band{fits ? std::move(spare_) : Image({shape_.width, rows.size(), shape_.channels}), rows.size()});
    for (int y = 0; y < rows.size(); ++y) rows_.push_back(band.pixels.row(y));
  }

  float* memory(int y) override { return rows_[y - first_row_]; }

  void write(int y, Range columns, float* pixels) override {
    std::copy_n(pixels, 1L * columns.size() * shape_.channels,
                memory(y) + 1L * columns.first * shape_.channels);
  }

  void drop_above(int row) {
    for (; !bands_.empty() && first_row_ + bands_.front().rows <= row; bands_.pop_front()) {
      rows_.erase(rows_.begin(), rows_.begin() + bands_.front().rows);
      first_row_ += bands_.front().rows;
      spare_ = std::move(bands_.front().pixels);
    }
  }

  Shape shape_;
  std::deque<Band> bands_;
  Image spare_;
  std::deque<float*> rows_;
  int first_row_ = 0;
  Pump pump_;
};

class PipeNode final : public Node {
 public:
  explicit PipeNode(const NodePtr& source)
      : Node(source->picture, source->window, {{source, Link::Access::either}}) {}

  Delivery delivery() const override { return Delivery::in_order; }
  Cost cost(int held_rows) const override {
    // The queue has a partly used band at each end of the rows that are held, and one to spare.
    const auto rows =
        static_cast<int>(std::min<std::int64_t>(held_rows + 3L * input().band_height(), window.height));
    return {Shape{window.width, rows, shape().channels}.float_bytes()};
  }
  std::shared_ptr<RowSource> open() override { return std::make_shared<BandQueue>(input()); }
};

}  // namespace

std::shared_ptr<RowSource> CacheNode::fill() {
  std::shared_ptr<RowSource> source = input().pushes() ? nullptr : input().open();
  // A caller's buffer of plain floats needs no copy.
  if (source && source->whole()) return source;
  const auto copy = std::make_shared<ImageStore>(shape());
  drain(source ? start_copy(*source, *copy) : input().start(*copy, nullptr));
  return copy;
}

std::shared_ptr<RowSource> CacheNode::open() {
  if (!image_) image_ = fill();
  return ++opened_ % consumers_ == 0 ? std::exchange(image_, nullptr) : image_;
}

NodePtr tee(const NodePtr& source, int consumers, int rows) {
  return std::make_shared<TeeNode>(source, consumers, rows);
}

NodePtr pipe(const NodePtr& source) { return std::make_shared<PipeNode>(source); }

}  // namespace pyrblur::graph
