#include "core/ops/blur/blur_windows.h"

#include <bit>

namespace pyrblur::ops {
namespace {

// Returns the range on which light from `data` can fall. What leaves a wrapped axis comes in at its far end.
Range grow(Range data, Range whole, std::int64_t radius, Edge edge) {
  const std::int64_t before = data.first - whole.first;
  const std::int64_t after = whole.last - data.last;
  if (edge == Edge::wrap && radius > std::min(before, after)) return whole;
  return {data.first - static_cast<int>(std::min(radius, before)),
          data.last + static_cast<int>(std::min(radius, after))};
}

// A second radius of margin keeps what the edge rule does at the cut away from the pixels that are kept.
// Starting on the whole canvas's coarsest grid keeps the phase of filters that depend on position.
Range crop(Range data, Range whole, std::int64_t radius, Edge edge) {
  Range canvas = grow(data, whole, 2 * radius, edge);
  canvas.first -=
      (canvas.first - whole.first) % static_cast<int>(std::bit_ceil(static_cast<unsigned>(radius)));
  return canvas;
}

Window along_both_axes(const Picture& part, PerAxis<int> radius, PerAxis<Edge> edge, const auto& widen) {
  const Range columns = widen(columns_in({}, part.data), columns_in({}, part.canvas()), radius.x, edge.x);
  const Range rows = widen(rows_in({}, part.data), rows_in({}, part.canvas()), radius.y, edge.y);
  return {columns.first, rows.first, columns.size(), rows.size()};
}

}  // namespace

Window blur_canvas(const Picture& part, const BlurSpec& spec) {
  // These blurs scale with the size of the canvas, or depend on the position from its displayed top left.
  if (spec.is_on_sphere() || spec.method == Method::resize || spec.method == Method::poisson ||
      (spec.filter && part.orientation != 1))
    return part.canvas();
  return canvas_for_radius(part, blur_radius(spec), spec.edge);
}

Window blurred_window(const Picture& part, const BlurSpec& spec) {
  return window_within_radius(part, blur_radius(spec), spec.edge);
}

Window canvas_for_radius(const Picture& part, PerAxis<int> radius, PerAxis<Edge> edge) {
  return along_both_axes(part, radius, edge, crop);
}

Window window_within_radius(const Picture& part, PerAxis<int> radius, PerAxis<Edge> edge) {
  return along_both_axes(part, radius, edge, grow);
}

}  // namespace pyrblur::ops
