#include "gpu/window.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"

namespace pyrblur::gpu {
namespace {

Range disc_range(Range pixels, double scale, double origin, double radius, int length) {
  // The margin has one texel for the interpolation, and the rest for the rounding of positions in floats.
  const double margin = radius + 2 + length * 0x1p-22;
  const double first = std::floor(pixels.first * scale + origin - margin);
  const double last = std::ceil(pixels.last * scale + origin + margin);
  return {static_cast<int>(std::clamp(first, 0.0, length - 1.0)),
          static_cast<int>(std::clamp<double>(last, 1, length))};
}

}  // namespace

Range window_of(const AxisFilter& filter, Range outputs, Range taps) {
  return {filter.start(outputs.first) + taps.first, filter.start(outputs.last - 1) + taps.last};
}

AxisFilter cropped(const AxisFilter& filter, Range outputs, Range taps) {
  const Range window = window_of(filter, outputs, taps);
  AxisFilter part{window.size(), outputs.size(), Edge::clamp, filter.stride, taps.size(), {}, {}};
  for (int phase = 0; phase < std::min(filter.phases(), outputs.size()); ++phase) {
    const int output = outputs.first + phase;
    const std::span<const float> kernel = filter.kernel(output).subspan(taps.first, taps.size());
    part.starts.push_back(filter.start(output) - filter.start(outputs.first));
    part.weights.insert(part.weights.end(), kernel.begin(), kernel.end());
  }
  return part;
}

ConstView read_window(ConstView image, Range columns, Range rows, PerAxis<Edge> edge, Image& copy) {
  const Shape shape = image.shape;
  const Range inside = clipped(columns, {0, shape.width});
  if (inside == columns && clipped(rows, {0, shape.height}) == rows) return image.crop(columns, rows);

  copy = Image({columns.size(), rows.size(), shape.channels});
  for_each_row(copy.shape(), [&](int row) {
    const int y = source_index(rows.first + row, shape.height, edge.y);
    for (int column = columns.first; column < columns.last;) {
      const int x = source_index(column, shape.width, edge.x);
      const int count = x == column && x >= 0 ? inside.last - column : 1;
      float* const target = copy.pixel(column - columns.first, row);
      const std::size_t samples = static_cast<std::size_t>(count) * shape.channels;
      if (x < 0 || y < 0) {
        std::fill_n(target, samples, 0.0F);
      } else {
        std::copy_n(image.pixel(x, y), samples, target);
      }
      column += count;
    }
  });
  return copy;
}

PerAxis<Range> disc_window(const DiscPlan& plan, Shape level, Range columns, Range rows) {
  PerAxis<float> radius;
  for (const PerAxis<float>& offset : plan.offsets) {
    radius = {std::max(radius.x, std::abs(offset.x)), std::max(radius.y, std::abs(offset.y))};
  }
  return {disc_range(columns, plan.scale.x, plan.origin.x, radius.x, level.width),
          disc_range(rows, plan.scale.y, plan.origin.y, radius.y, level.height)};
}

}  // namespace pyrblur::gpu
