#pragma once

#include <array>
#include <deque>

#include "core/image/rows.h"
#include "core/image/window.h"

// Ways to join one piece of streamed work to the next.
namespace pyrblur {

// What one piece of work writes, as rows for another to read. It runs the first as far as the second needs.
class Pipe final : public RowSource, public RowSink {
 public:
  explicit Pipe(Shape shape) : shape_(shape) {}
  // `writer` has this as its sink.
  void feed_with(Pump writer) { writer_ = std::move(writer); }

  Shape shape() const override { return shape_; }
  bool streams() const override { return true; }
  void hold(Range rows) override;
  const float* read(int y, Range columns, float*) const override {
    return rows_[y - first_] + 1L * columns.first * shape_.channels;
  }

  void begin(Range rows) override;
  float* memory(int y) override { return rows_[y - first_]; }
  void write(int y, Range columns, float* pixels) override;

 private:
  struct Band {
    Image pixels;
    int rows;
  };

  void drop_above(int row);

  Shape shape_;
  Pump writer_;
  std::deque<Band> bands_;
  Image spare_;
  std::deque<float*> rows_;
  int first_ = 0;
};

// Lets two readers go down one source, each at its own pace. The source holds all the rows between them.
class Tee {
 public:
  explicit Tee(std::shared_ptr<RowSource> source) : source_(std::move(source)) {}
  RowSource& branch(int index) { return branches_.at(index); }

 private:
  struct Branch final : RowSource {
    explicit Branch(Tee& owner) : tee(owner) {}
    Shape shape() const override { return tee.source_->shape(); }
    bool streams() const override { return true; }
    void hold(Range rows) override;
    const float* read(int y, Range columns, float* scratch) const override {
      return tee.source_->read(y, columns, scratch);
    }
    const std::byte* stored(int y, Range columns) const override { return tee.source_->stored(y, columns); }

    Tee& tee;
    int first = 0;
  };

  std::shared_ptr<RowSource> source_;
  std::array<Branch, 2> branches_{Branch(*this), Branch(*this)};
  int last_ = 0;
};

// The pixels of `source`, which covers `canvas`, over the window `wanted` instead. They are zero outside
// `data`.
std::shared_ptr<RowSource> reframed(std::shared_ptr<RowSource> source, Window canvas, Window data,
                                    Window wanted);

}  // namespace pyrblur
