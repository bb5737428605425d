#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/image/edge.h"
#include "core/parallel.h"

namespace pyrblur {

// A LayerIndex records which depth layers have pixels in which parts of the image. A pixel whose position is
// between two whole numbers is in both layers.
class LayerIndex {
 public:
  LayerIndex(ConstView positions, ConstView hidden_positions)
      : across_(ceil_div(positions.shape.width, kCell)),
        down_(ceil_div(positions.shape.height, kCell)),
        cells_(static_cast<std::size_t>(across_) * down_) {
    parallel_for(down_, [&](int row) {
      for (int y = row * kCell; y < std::min((row + 1) * kCell, positions.shape.height); ++y) {
        for (int column = 0; column < across_; ++column) {
          const int count = std::min(kCell, positions.shape.width - column * kCell);
          for (const ConstView& plane : {positions, hidden_positions})
            cells_[row * across_ + column] |=
                layers_of({plane.pixel(column * kCell, y), static_cast<std::size_t>(count)});
        }
      }
    });
  }

  // Returns a bit set of the layers that have pixels within `margin` of a rectangle.
  std::uint64_t near(Range columns, Range rows, PerAxis<int> margin = {}) const {
    const auto cells = [](Range pixels, int extra, int count) {
      return Range{std::max(pixels.first - extra, 0) / kCell,
                   std::min(ceil_div(pixels.last + extra, kCell), count)};
    };
    columns = cells(columns, margin.x, across_);
    rows = cells(rows, margin.y, down_);
    std::uint64_t layers = 0;
    for (int row = rows.first; row < rows.last; ++row) {
      for (int column = columns.first; column < columns.last; ++column)
        layers |= cells_[row * across_ + column];
    }
    return layers;
  }

  // Trims the sides of `area` that are further than `radius` from the pixels of `layer`. Returns false if the
  // whole area is that far away.
  bool shrink_to(int layer, PerAxis<int> radius, PerAxis<Range>& area) const {
    const auto is_near = [&](Range columns, Range rows) {
      return (near(columns, rows, radius) >> layer & 1) != 0;
    };
    if (!is_near(area.x, area.y)) return false;
    const auto trim = [](Range& range, const auto& is_needed) {
      while (range.size() > kCell && !is_needed({range.first, range.first + kCell})) range.first += kCell;
      while (range.size() > kCell && !is_needed({range.last - kCell, range.last})) range.last -= kCell;
    };
    trim(area.y, [&](Range rows) { return is_near(area.x, rows); });
    trim(area.x, [&](Range columns) { return is_near(columns, area.y); });
    return true;
  }

 private:
  static constexpr int kCell = 16;

  static std::uint64_t layers_of(std::span<const float> positions) {
    std::uint64_t layers = 0;
    for (const float position : positions) {
      const int layer = static_cast<int>(position);
      layers |= (position > static_cast<float>(layer) ? std::uint64_t{3} : std::uint64_t{1}) << layer;
    }
    return layers;
  }

  int across_;
  int down_;
  std::vector<std::uint64_t> cells_;
};

}  // namespace pyrblur
