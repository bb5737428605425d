#include "core/image/window.h"

#include <fmt/format.h>

#include "core/error.h"

namespace pyrblur {

Window bounding_window(const Window& a, const Window& b) {
  const int x = std::min(a.x, b.x);
  const int y = std::min(a.y, b.y);
  // Two windows may lie further apart than an int can say.
  const std::int64_t width = std::max(std::int64_t{a.x} + a.width, std::int64_t{b.x} + b.width) - x;
  const std::int64_t height = std::max(std::int64_t{a.y} + a.height, std::int64_t{b.y} + b.height) - y;
  if (width > kMaxSide || height > kMaxSide)
    throw Error(
        fmt::format("its windows span {}x{} pixels, and a side may have {}", width, height, kMaxSide));
  return {x, y, static_cast<int>(width), static_cast<int>(height)};
}

Window overlap(const Window& a, const Window& b) {
  const Range columns = clipped({a.x, a.x + a.width}, {b.x, b.x + b.width});
  const Range rows = clipped({a.y, a.y + a.height}, {b.y, b.y + b.height});
  return {columns.first, rows.first, columns.size(), rows.size()};
}

}  // namespace pyrblur
