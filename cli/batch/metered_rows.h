#pragma once

#include <memory>

#include "cli/batch/progress.h"
#include "core/image/rows.h"

// Rows that advance a progress meter by one pass as they go by.
namespace pyrblur::cli::batch {

class MeteredSource final : public RowSource {
 public:
  MeteredSource(std::unique_ptr<RowSource> source, Progress::Meter& meter)
      : source_(std::move(source)), meter_(meter) {
    if (!source_->streams()) count_down_to(source_->shape().height);
  }

  Shape shape() const override { return source_->shape(); }
  bool streams() const override { return source_->streams(); }
  void hold(Range rows) override {
    source_->hold(rows);
    count_down_to(rows.last);
  }
  const float* read(int y, Range columns, float* scratch) const override {
    return source_->read(y, columns, scratch);
  }

 private:
  void count_down_to(int row) {
    if (row <= counted_) return;
    meter_.advance(static_cast<double>(row - counted_) / source_->shape().height);
    counted_ = row;
  }

  std::unique_ptr<RowSource> source_;
  Progress::Meter& meter_;
  int counted_ = 0;
};

class MeteredSink final : public RowSink {
 public:
  MeteredSink(RowSink& sink, int height, Progress::Meter& meter)
      : sink_(sink), height_(height), meter_(meter) {}

  bool streams() const override { return sink_.streams(); }
  void begin(Range rows) override { sink_.begin(band_ = rows); }
  void end() override {
    sink_.end();
    meter_.advance(static_cast<double>(band_.size()) / height_);
  }
  float* memory(int y) override { return sink_.memory(y); }
  void write(int y, Range columns, float* pixels) override { sink_.write(y, columns, pixels); }

 private:
  RowSink& sink_;
  int height_;
  Progress::Meter& meter_;
  Range band_;
};

}  // namespace pyrblur::cli::batch
