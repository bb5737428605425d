#include "core/ops/blur/blur_windows.h"

#include <bit>

namespace pyrblur::ops {
namespace {

// Where light from `data` can fall. What leaves a wrapped axis comes in at its far end.
Range grow(Range data, Range whole, std::int64_t reach, Edge edge) {
  const std::int64_t before = data.first - whole.first;
  const std::int64_t after = whole.last - data.last;
  if (edge == Edge::wrap && reach > std::min(before, after)) return whole;
  return {data.first - static_cast<int>(std::min(reach, before)),
          data.last + static_cast<int>(std::min(reach, after))};
}

// A second reach of margin keeps what the edge rule does at the cut away from the pixels that are kept.
// Starting on the whole canvas's coarsest grid keeps the phase of filters that depend on position.
Range crop(Range data, Range whole, std::int64_t reach, Edge edge) {
  Range canvas = grow(data, whole, 2 * reach, edge);
  canvas.first -=
      (canvas.first - whole.first) % static_cast<int>(std::bit_ceil(static_cast<unsigned>(reach)));
  return canvas;
}

Window along_both_axes(const Picture& part, PerAxis<int> reach, PerAxis<Edge> edge, const auto& widen) {
  const Range columns = widen(columns_in({}, part.data), columns_in({}, part.canvas()), reach.x, edge.x);
  const Range rows = widen(rows_in({}, part.data), rows_in({}, part.canvas()), reach.y, edge.y);
  return {columns.first, rows.first, columns.size(), rows.size()};
}

}  // namespace

Window blur_canvas(const Picture& part, const BlurSpec& spec) {
  // These scale with the canvas's size, or draw their noise from the position on it.
  if (spec.is_on_sphere() || spec.method == Method::resize || spec.method == Method::poisson)
    return part.canvas();
  return canvas_for_reach(part, blur_radius(spec), spec.edge);
}

Window blurred_window(const Picture& part, const BlurSpec& spec) {
  return window_within_reach(part, blur_radius(spec), spec.edge);
}

Window canvas_for_reach(const Picture& part, PerAxis<int> reach, PerAxis<Edge> edge) {
  return along_both_axes(part, reach, edge, crop);
}

Window window_within_reach(const Picture& part, PerAxis<int> reach, PerAxis<Edge> edge) {
  return along_both_axes(part, reach, edge, grow);
}

}  // namespace pyrblur::ops
