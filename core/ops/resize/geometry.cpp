#include "core/ops/resize/geometry.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace pyrblur::ops {
namespace {

// The size of the resized picture, and how many old pixels each new one spans, along the stored axes.
struct Scaling {
  PerAxis<int> size;
  PerAxis<double> scale;
};

Scaling scaling_of(const Picture& picture, const Dimensions& to, Fit fit) {
  const PerAxis<double> from{1.0 * picture.display.width, 1.0 * picture.display.height};
  const PerAxis<int> wanted = to_stored_axes<int>({to.width, to.height}, picture.orientation);
  const PerAxis<double> zoom{wanted.x / from.x, wanted.y / from.y};
  if (to.is_box() && fit == Fit::exact) return {wanted, {from.x / wanted.x, from.y / wanted.y}};
  if (to.is_box() && fit == Fit::cover) {
    const double scale = std::min(from.x / wanted.x, from.y / wanted.y);
    return {wanted, {scale, scale}};
  }
  const double both = to.is_box()                ? std::min(zoom.x, zoom.y)
                      : wanted == PerAxis<int>{} ? to.percent / 100
                                                 : zoom.x + zoom.y;
  const PerAxis<double> size{std::max(std::round(from.x * both), 1.0),
                             std::max(std::round(from.y * both), 1.0)};
  if (std::max(size.x, size.y) > kMaxSide)
    throw Error(fmt::format("{}x{} pixels are too many", size.x, size.y));
  return {{static_cast<int>(size.x), static_cast<int>(size.y)}, {from.x / size.x, from.y / size.y}};
}

int whole(double position) {
  if (std::abs(position) > 2.0 * kMaxSide) throw Error("its windows would reach too far");
  return static_cast<int>(position);
}

// Returns the whole pixels that go before something that is centred. An odd pixel goes to the side that is
// displayed at the right or the bottom.
double leading_half(double spare, bool is_mirrored) {
  return is_mirrored ? std::ceil(spare / 2) : std::floor(spare / 2);
}

// Returns what a window becomes, with a margin of `radius` pixels of the coarser of the two grids.
Window resized_window(const Window& window, const Placement& at, double radius) {
  const auto side = [&](int first, int length, double offset, double step) {
    constexpr double kRounding = 1e-6;
    const double spread = (step == 1 ? 0 : radius * std::max(1 / step, 1.0)) - kRounding;
    return Range{whole(std::floor((first - offset) / step - spread)),
                 whole(std::ceil((first + length - offset) / step + spread))};
  };
  const Range columns = side(window.x, window.width, at.offset.x, at.scale.x);
  const Range rows = side(window.y, window.height, at.offset.y, at.scale.y);
  return {columns.first, rows.first, std::max(columns.size(), 1), std::max(rows.size(), 1)};
}

}  // namespace

Picture Geometry::result_of(const Picture& picture) const {
  constexpr double kFilterRadius = 3;
  Picture result = picture;
  result.display = display;
  result.data = overlap(crop ? *crop : resized_window(picture.canvas(), placement, 0),
                        resized_window(picture.data, placement, kFilterRadius));
  if (result.data.width == 0 || result.data.height == 0) result.data = {display.x, display.y, 1, 1};
  result.placement = picture.placement.then(placement);
  result.overshoots = true;
  return result;
}

Geometry Geometry::moved_to(const Window& window) const {
  const PerAxis<int> shift{window.x - display.x, window.y - display.y};
  Geometry moved{window, placement.then({{-1.0 * shift.x, -1.0 * shift.y}})};
  if (crop) moved.crop = Window{crop->x + shift.x, crop->y + shift.y, crop->width, crop->height};
  return moved;
}

Geometry resize_geometry(const Picture& picture, const Dimensions& to, Fit fit) {
  const auto [size, scale] = scaling_of(picture, to, fit);
  const Window& old = picture.display;
  const PerAxis<bool> is_mirrored = mirrored_axes(picture.orientation);
  const Window display{whole(std::round(old.x / scale.x)), whole(std::round(old.y / scale.y)), size.x,
                       size.y};
  // A crop at the same scale stays on whole pixels.
  const auto margin = [](double spare, double step, bool mirrors) {
    return step == 1 ? leading_half(spare, mirrors) : spare / 2;
  };
  Geometry geometry{
      display,
      {{old.x + margin(old.width - scale.x * size.x, scale.x, is_mirrored.x) - scale.x * display.x,
        old.y + margin(old.height - scale.y * size.y, scale.y, is_mirrored.y) - scale.y * display.y},
       scale}};
  if (to.is_box() && (fit == Fit::cover || fit == Fit::pad)) geometry.crop = display;
  if (fit != Fit::pad) return geometry;

  const PerAxis<int> box = to_stored_axes<int>({to.width, to.height}, picture.orientation);
  geometry.display = {display.x - whole(leading_half(box.x - size.x, is_mirrored.x)),
                      display.y - whole(leading_half(box.y - size.y, is_mirrored.y)), box.x, box.y};
  return geometry.moved_to({display.x, display.y, box.x, box.y});
}

}  // namespace pyrblur::ops
