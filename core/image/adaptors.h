#pragma once

#include <functional>
#include <utility>

#include "core/image/rows.h"

// These sources and sinks put per-pixel work inside a blur's first and last pass, where the pixels are in the
// cache anyway.
namespace pyrblur {

// A RowFunction works on some columns of row `y`. It is called from several threads at once.
using RowFunction = std::function<void(int y, Range columns, float* pixels)>;

// This source calls `compute` to produce pixels whenever they are read.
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

// Prefetches a later row of `image`, for a ComputedSource that reads it. A blur asks for short runs of eight
// rows in turn, a pattern that the processor's own prefetcher is late for.
inline void prefetch_ahead(ConstView image, int y, Range columns) {
  constexpr int kRowsAhead = 8;
  constexpr int kCacheLine = 16;
  const float* ahead = image.pixel(columns.first, std::min(y + kRowsAhead, image.shape.height - 1));
  for (int at = 0; at < columns.size() * image.shape.channels; at += kCacheLine)
    __builtin_prefetch(ahead + at, 0, 2);
}

// This sink hands its pixels to `take`. If `take` writes to another sink, pass that sink as `next`, so that
// its bands are begun and ended too.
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

// This source presents a rectangle of another source, as an image of its own.
class CroppedSource final : public RowSource {
 public:
  CroppedSource(RowSource& whole, Range columns, Range rows)
      : whole_(whole), columns_(columns), rows_(rows) {}
  Shape shape() const override { return {columns_.size(), rows_.size(), whole_.shape().channels}; }
  bool streams() const override { return whole_.streams(); }
  void hold(Range rows) override { whole_.hold(shifted(rows, rows_.first)); }
  const float* read(int y, Range columns, float* scratch) const override {
    return whole_.read(rows_.first + y, shifted(columns, columns_.first), scratch);
  }

 private:
  RowSource& whole_;
  Range columns_;
  Range rows_;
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
