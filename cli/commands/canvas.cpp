#include "cli/commands/canvas.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace pyrblur::cli {
namespace {

// One axis of a window. Two windows may lie further apart than an int can say.
struct Extent {
  std::int64_t first = 0;
  std::int64_t last = 0;
};

PerAxis<Extent> extents_of(const Window& window) {
  return {{window.x, std::int64_t{window.x} + window.width},
          {window.y, std::int64_t{window.y} + window.height}};
}

PerAxis<Extent> union_of(const Window& a, const Window& b) {
  const auto cover = [](Extent p, Extent q) {
    return Extent{std::min(p.first, q.first), std::max(p.last, q.last)};
  };
  return {cover(extents_of(a).x, extents_of(b).x), cover(extents_of(a).y, extents_of(b).y)};
}

Window to_window(const PerAxis<Extent>& extents) {
  const std::int64_t width = extents.x.last - extents.x.first;
  const std::int64_t height = extents.y.last - extents.y.first;
  if (width > kMaxSide || height > kMaxSide) {
    throw Error(
        fmt::format("its windows span {}x{} pixels, and a side may have {}", width, height, kMaxSide));
  }
  return {static_cast<int>(extents.x.first), static_cast<int>(extents.y.first), static_cast<int>(width),
          static_cast<int>(height)};
}

// Where light from `data` can fall. What leaves a wrapped axis comes in at its far end.
Extent grow(Extent data, Extent whole, std::int64_t reach, Edge edge) {
  const Extent grown{data.first - reach, data.last + reach};
  if (edge == Edge::wrap && (grown.first < whole.first || grown.last > whole.last)) return whole;
  return {std::max(grown.first, whole.first), std::min(grown.last, whole.last)};
}

// A second reach of margin keeps what the edge rule does at the cut away from the pixels that are kept.
// Starting on the whole canvas's coarsest grid keeps the phase of filters that depend on position.
Extent crop(Extent data, Extent whole, int reach, Edge edge) {
  Extent canvas = grow(data, whole, std::int64_t{2} * reach, edge);
  canvas.first -= (canvas.first - whole.first) % std::bit_ceil(static_cast<unsigned>(reach));
  return canvas;
}

}  // namespace

Window whole_canvas(const io::Part& part) { return bounding_window(part.data, part.display); }

Window blur_canvas(const io::Part& part, const BlurSpec& spec) {
  // These scale with the canvas's size, or draw their noise from the position on it.
  if (spec.latlong || spec.method == Method::resize || spec.method == Method::poisson)
    return whole_canvas(part);
  const PerAxis<Extent> data = extents_of(part.data);
  const PerAxis<Extent> whole = union_of(part.data, part.display);
  const PerAxis<int> reach = blur_reach(spec);
  return to_window(
      {crop(data.x, whole.x, reach.x, spec.edge.x), crop(data.y, whole.y, reach.y, spec.edge.y)});
}

Window blurred_window(const io::Part& part, const BlurSpec& spec) {
  if (spec.is_identity()) return part.data;
  if (spec.latlong) return whole_canvas(part);
  const PerAxis<Extent> data = extents_of(part.data);
  const PerAxis<Extent> whole = union_of(part.data, part.display);
  const PerAxis<int> reach = blur_reach(spec);
  return to_window(
      {grow(data.x, whole.x, reach.x, spec.edge.x), grow(data.y, whole.y, reach.y, spec.edge.y)});
}

std::vector<int> picture_parts(const io::Reader& reader) {
  std::vector<int> pictures;
  for (int index = 0; index < std::ssize(reader.parts()); ++index) {
    if (!reader.parts()[index].channels.empty()) pictures.push_back(index);
  }
  return pictures;
}

const io::Part& first_picture(const io::Reader& reader) {
  return reader.parts()[picture_parts(reader).at(0)];
}

}  // namespace pyrblur::cli
