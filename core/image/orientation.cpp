#include "core/image/orientation.h"

#include "core/parallel.h"

namespace pyrblur {
namespace {

// Returns where displayed pixel (x, y) is stored.
PerAxis<int> stored_position(PerAxis<int> displayed, const Shape& stored, int orientation) {
  const PerAxis<int> offset = to_stored_offset(displayed, orientation);
  const PerAxis<int> direction = to_stored_offset({1, 1}, orientation);
  return {offset.x + (direction.x < 0 ? stored.width - 1 : 0),
          offset.y + (direction.y < 0 ? stored.height - 1 : 0)};
}

Shape turned(Shape shape, int orientation) {
  return is_transposed(orientation) ? Shape{shape.height, shape.width, shape.channels} : shape;
}

}  // namespace

PerAxis<int> to_stored_offset(PerAxis<int> displayed, int orientation) {
  PerAxis<int> stored = to_stored_axes(displayed, orientation);
  if (orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8) stored.x = -stored.x;
  if (orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7) stored.y = -stored.y;
  return stored;
}

Window to_stored_window(const Window& displayed, const Shape& stored, int orientation) {
  const auto [x, y, width, height] = displayed;
  const PerAxis<int> a = stored_position({x, y}, stored, orientation);
  const PerAxis<int> b = stored_position({x + width - 1, y + height - 1}, stored, orientation);
  return bounding_window({a.x, a.y, 1, 1}, {b.x, b.y, 1, 1});
}

Image reorient(Image image, int from, int to) {
  if (from == to) return image;
  const Shape displayed = turned(image.shape(), from);
  Image result(turned(displayed, to));
  for_each_row(displayed, [&](int y) {
    for (int x = 0; x < displayed.width; ++x) {
      const PerAxis<int> source = stored_position({x, y}, image.shape(), from);
      const PerAxis<int> target = stored_position({x, y}, result.shape(), to);
      std::copy_n(image.pixel(source.x, source.y), displayed.channels, result.pixel(target.x, target.y));
    }
  });
  return result;
}

}  // namespace pyrblur
