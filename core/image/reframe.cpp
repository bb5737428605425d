#include "core/image/reframe.h"

#include <algorithm>

namespace pyrblur {
namespace {

class ReframedSource final : public RowSource {
 public:
  ReframedSource(std::shared_ptr<RowSource> source, Window covered, Window data, Window wanted)
      : source_(std::move(source)),
        shape_{wanted.width, wanted.height, source_->shape().channels},
        columns_(columns_in(wanted, overlap(wanted, data))),
        rows_(rows_in(wanted, overlap(wanted, data))),
        offset_{wanted.x - covered.x, wanted.y - covered.y} {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return source_->streams(); }

  void hold(Range rows) override {
    // An empty range is passed on too, because it lets the source forget the rows above.
    if (rows_.size() > 0) source_->hold(shifted(clipped(rows_, rows), offset_.y));
  }

  const std::byte* stored(int y, Range columns) const override {
    if (!within(rows_, y) || clipped(columns, columns_) != columns) return nullptr;
    return source_->stored(y + offset_.y, shifted(columns, offset_.x));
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
  // The source has pixels in these columns and rows.
  Range columns_;
  Range rows_;
  PerAxis<int> offset_;
};

}  // namespace

std::shared_ptr<RowSource> reframed_rows(std::shared_ptr<RowSource> source, Window covered, Window data,
                                         Window wanted) {
  if (wanted == covered && data == covered) return source;
  return std::make_shared<ReframedSource>(std::move(source), covered, overlap(data, covered), wanted);
}

}  // namespace pyrblur
