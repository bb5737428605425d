#pragma once

#include <memory>

#include "cli/batch/progress.h"
#include "core/image/picture_io.h"

// These wrappers advance a progress meter as rows pass through them. All the rows of a part count as one
// pass.
namespace pyrblur::cli::batch {

class MeteredSource final : public RowSource {
 public:
  MeteredSource(std::shared_ptr<RowSource> source, Progress::Meter& meter)
      : source_(std::move(source)), meter_(meter) {}

  Shape shape() const override { return source_->shape(); }
  bool streams() const override { return source_->streams(); }
  void hold(Range rows) override {
    source_->hold(rows);
    count_down_to(rows.last);
  }
  const float* read(int y, Range columns, float* scratch) const override {
    return source_->read(y, columns, scratch);
  }
  const std::byte* stored(int y, Range columns) const override { return source_->stored(y, columns); }
  const Encoding* encoding() const override { return source_->encoding(); }

 private:
  void count_down_to(int row) {
    if (row <= counted_) return;
    meter_.advance(static_cast<double>(row - counted_) / source_->shape().height);
    counted_ = row;
  }

  std::shared_ptr<RowSource> source_;
  Progress::Meter& meter_;
  int counted_ = 0;
};

class MeteredInput final : public PictureInput {
 public:
  MeteredInput(PictureInput& input, Progress::Meter& meter) : input_(input), meter_(meter) {}

  const std::vector<Picture>& parts() const override { return input_.parts(); }
  std::shared_ptr<RowSource> open(int part, Window canvas) override {
    return std::make_shared<MeteredSource>(input_.open(part, canvas), meter_);
  }
  std::shared_ptr<RowSource> open_channel(int part, const std::string& name, Window canvas) override {
    return input_.open_channel(part, name, canvas);
  }
  std::size_t working_bytes(int part, int rows) const override { return input_.working_bytes(part, rows); }

 private:
  PictureInput& input_;
  Progress::Meter& meter_;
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
  void copy(const RowSource& source, int y, Range columns) override { sink_.copy(source, y, columns); }
  const Encoding* encoding() const override { return sink_.encoding(); }
  std::byte* stored_row(int y) override { return sink_.stored_row(y); }

 private:
  RowSink& sink_;
  int height_;
  Progress::Meter& meter_;
  Range band_;
};

}  // namespace pyrblur::cli::batch
