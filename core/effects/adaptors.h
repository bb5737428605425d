#pragma once

#include <functional>
#include <utility>

#include "core/rows.h"

// Ways to put per-pixel work inside a blur's first and last pass, where the pixels are in the cache anyway.
namespace pyrblur {

// Works on some columns of row `y`, from several threads at once.
using RowFunction = std::function<void(int y, Range columns, float* pixels)>;

// Pixels that `compute` stores when they are asked for.
class ComputedSource final : public RowSource {
 public:
  ComputedSource(Shape shape, RowFunction compute) : shape_(shape), compute_(std::move(compute)) {}
  Shape shape() const override { return shape_; }
  const float* read(int y, Range columns, float* scratch) const override {
    compute_(y, columns, scratch);
    return scratch;
  }

 private:
  Shape shape_;
  RowFunction compute_;
};

// Hands pixels to `take`. If that writes to the sink `next`, the bands are those that `next` needs.
class FunctionSink final : public RowSink {
 public:
  explicit FunctionSink(RowFunction take, RowSink* next = nullptr) : take_(std::move(take)), next_(next) {}
  bool streams() const override { return next_ != nullptr && next_->streams(); }
  void begin(Range rows) override {
    if (next_ != nullptr) next_->begin(rows);
  }
  void end() override {
    if (next_ != nullptr) next_->end();
  }
  void write(int y, Range columns, float* pixels) override { take_(y, columns, pixels); }

 private:
  RowFunction take_;
  RowSink* next_;
};

inline void write_computed(Shape shape, RowFunction compute, RowSink& sink) {
  ComputedSource source(shape, std::move(compute));
  copy_rows(source, sink);
}

inline Image compute_image(Shape shape, RowFunction compute) {
  ComputedSource source(shape, std::move(compute));
  return read_all(source);
}

}  // namespace pyrblur
