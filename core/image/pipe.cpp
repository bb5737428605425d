#include "core/image/pipe.h"

#include <algorithm>

namespace pyrblur {
namespace {

class ReframedSource final : public RowSource {
 public:
  ReframedSource(std::shared_ptr<RowSource> source, Window canvas, Window data, Window wanted)
      : source_(std::move(source)),
        shape_{wanted.width, wanted.height, source_->shape().channels},
        columns_(columns_in(wanted, overlap(wanted, data))),
        rows_(rows_in(wanted, overlap(wanted, data))),
        offset_{wanted.x - canvas.x, wanted.y - canvas.y} {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return source_->streams(); }

  void hold(Range rows) override {
    if (rows = clipped(rows, rows_); rows.size() > 0) source_->hold(shifted(rows, offset_.y));
  }

  const float* read(int y, Range columns, float* scratch) const override {
    const Range inside = within(rows_, y) ? clipped(columns, columns_) : Range{columns.first, columns.first};
    if (inside == columns) return source_->read(y + offset_.y, shifted(columns, offset_.x), scratch);
    const auto at = [&](int x) { return scratch + 1L * (x - columns.first) * shape_.channels; };
    std::fill(scratch, at(columns.last), 0.0F);
    if (inside.size() == 0) return scratch;
    const float* pixels = source_->read(y + offset_.y, shifted(inside, offset_.x), at(inside.first));
    if (pixels != at(inside.first)) std::copy_n(pixels, at(inside.last) - at(inside.first), at(inside.first));
    return scratch;
  }

  std::optional<ConstView> whole() const override {
    const std::optional<ConstView> all = source_->whole();
    if (!all || columns_.size() < shape_.width || rows_.size() < shape_.height) return std::nullopt;
    return all->crop(shifted(columns_, offset_.x), shifted(rows_, offset_.y));
  }

 private:
  std::shared_ptr<RowSource> source_;
  Shape shape_;
  Range columns_;  // that have pixels
  Range rows_;
  PerAxis<int> offset_;
};

}  // namespace

void Pipe::drop_above(int row) {
  for (; !bands_.empty() && first_ + bands_.front().rows <= row; bands_.pop_front()) {
    rows_.erase(rows_.begin(), rows_.begin() + bands_.front().rows);
    first_ += bands_.front().rows;
    spare_ = std::move(bands_.front().pixels);
  }
}

void Pipe::hold(Range rows) {
  drop_above(rows.first);
  while (writer_ && rows.size() > 0 && first_ + std::ssize(rows_) < rows.last) {
    if (!writer_()) writer_ = nullptr;
    drop_above(rows.first);
  }
}

void Pipe::begin(Range rows) {
  const bool fits = !spare_.empty() && spare_.height() >= rows.size();
  Band& band = bands_.emplace_back(
      Band{fits ? std::move(spare_) : Image({shape_.width, rows.size(), shape_.channels}), rows.size()});
  for (int y = 0; y < rows.size(); ++y) rows_.push_back(band.pixels.row(y));
}

void Pipe::write(int y, Range columns, float* pixels) {
  std::copy_n(pixels, 1L * columns.size() * shape_.channels,
              memory(y) + 1L * columns.first * shape_.channels);
}

void Tee::Branch::hold(Range rows) {
  first = rows.first;
  if (rows.size() > 0) tee.last_ = std::max(tee.last_, rows.last);
  tee.source_->hold({std::min({tee.branches_[0].first, tee.branches_[1].first, tee.last_}), tee.last_});
}

std::shared_ptr<RowSource> reframed(std::shared_ptr<RowSource> source, Window canvas, Window data,
                                    Window wanted) {
  if (wanted == canvas && data == canvas) return source;
  return std::make_shared<ReframedSource>(std::move(source), canvas, overlap(data, canvas), wanted);
}

}  // namespace pyrblur
