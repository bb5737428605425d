#include "core/io/write/carried_rows.h"

#include <cstring>

#include "core/image/orientation.h"

namespace pyrblur::io {
namespace {

bool lies_within(const Window& data, const Placement& placement, const Window& canvas) {
  return placement == Placement() && overlap(data, canvas) == canvas;
}

}  // namespace

CarriedRows::CarriedRows(StoredFile& source, int part, const Placement& placement, const Window& canvas)
    : input_(source.rows_of(part)),
      data_(source.parts()[part].stored.data),
      pixel_bytes_(source.parts()[part].stored.pixel_bytes()),
      placement_(placement),
      is_mirrored_(mirrored_axes(source.parts()[part].stored.orientation)),
      canvas_(canvas),
      is_direct_(lies_within(data_, placement, canvas)) {}

std::size_t CarriedRows::bytes(const Description& input, const PartLayout& layout, int rows) {
  if (lies_within(input.data, layout.picture.placement, layout.canvas)) return 0;
  return input.pixel_bytes() * layout.canvas.width * std::min(rows, layout.canvas.height);
}

void CarriedRows::hold(Range rows) {
  if (is_direct_) return input_->hold(shifted(rows, canvas_.y - data_.y));
  const std::size_t row_bytes = pixel_bytes_ * canvas_.width;
  first_row_ = rows.first;
  band_.assign(row_bytes * rows.size(), {});
  // The input rows are held one at a time, since a band of a small output may span most of the input.
  for (int y = rows.first; y < rows.last; ++y) {
    const int from = placement_.nearest_y(canvas_.y + y, is_mirrored_.y) - data_.y;
    if (!within({0, data_.height}, from)) continue;
    input_->hold({from, from + 1});
    gather(input_->row(from), &band_[(y - rows.first) * row_bytes]);
  }
}

void CarriedRows::gather(const std::byte* from, std::byte* to) const {
  for (int x = 0; x < canvas_.width; ++x) {
    const int column = placement_.nearest_x(canvas_.x + x, is_mirrored_.x) - data_.x;
    if (within({0, data_.width}, column))
      std::memcpy(to + x * pixel_bytes_, from + column * pixel_bytes_, pixel_bytes_);
  }
}

const std::byte* CarriedRows::pixel(int x, int y) const {
  if (is_direct_) return input_->row(canvas_.y + y - data_.y) + (canvas_.x + x - data_.x) * pixel_bytes_;
  return &band_[(1UL * (y - first_row_) * canvas_.width + x) * pixel_bytes_];
}

}  // namespace pyrblur::io
