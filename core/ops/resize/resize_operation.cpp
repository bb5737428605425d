#include "core/ops/resize/resize_operation.h"

#include <fmt/format.h>

#include "core/engine/plan/resampling.h"
#include "core/image/orientation.h"
#include "core/ops/blur/blur_operation.h"
#include "core/ops/resize/anti_diffusion.h"

namespace pyrblur::ops {
namespace {

// A blur of variance v is undone at low frequencies by a rate of v / 2. This much more keeps the response
// within 2% of flat up to a quarter of a cycle a pixel.
constexpr double kExtraRate = 1.0 / 24;

// The new display window's size, and how many old pixels each new one spans, along the stored axes.
struct Geometry {
  PerAxis<int> size;
  PerAxis<double> scale;
};

Geometry geometry_of(const Resize& settings, const Picture& picture) {
  const PerAxis<double> from{1.0 * picture.display.width, 1.0 * picture.display.height};
  const PerAxis<int> wanted = to_stored_axes<int>({settings.width, settings.height}, picture.orientation);
  const PerAxis<double> zoom{wanted.x / from.x, wanted.y / from.y};
  const bool has_both = wanted.x > 0 && wanted.y > 0;
  if (has_both && settings.fit == Resize::Fit::exact) return {wanted, {from.x / wanted.x, from.y / wanted.y}};
  if (has_both && settings.fit == Resize::Fit::cover) {
    const double scale = std::min(from.x / wanted.x, from.y / wanted.y);
    return {wanted, {scale, scale}};
  }
  const double both = has_both                   ? std::min(zoom.x, zoom.y)
                      : wanted == PerAxis<int>{} ? settings.percent / 100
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

// What a window becomes, with `reach` pixels of the coarser grid on each side.
Window moved(const Window& window, const Placement& at, double reach) {
  const auto side = [&](int first, int length, double offset, double step) {
    constexpr double kRounding = 1e-6;
    const double spread = (step == 1 ? 0 : reach * std::max(1 / step, 1.0)) - kRounding;
    return Range{whole(std::floor((first - offset) / step - spread)),
                 whole(std::ceil((first + length - offset) / step + spread))};
  };
  const Range columns = side(window.x, window.width, at.offset.x, at.scale.x);
  const Range rows = side(window.y, window.height, at.offset.y, at.scale.y);
  return {columns.first, rows.first, std::max(columns.size(), 1), std::max(rows.size(), 1)};
}

// The new display window, and where its coordinates lie on the old picture's.
std::pair<Window, Placement> place(const Resize& settings, const Picture& picture) {
  const auto [size, scale] = geometry_of(settings, picture);
  const Window& old = picture.display;
  const Window display{whole(std::round(old.x / scale.x)), whole(std::round(old.y / scale.y)), size.x,
                       size.y};
  // A crop at the same scale stays on whole pixels.
  const auto margin = [](double spare, double step) { return step == 1 ? std::floor(spare / 2) : spare / 2; };
  return {display,
          {{old.x + margin(old.width - scale.x * size.x, scale.x) - scale.x * display.x,
            old.y + margin(old.height - scale.y * size.y, scale.y) - scale.y * display.y},
           scale}};
}

Picture resized(const Resize& settings, const Picture& picture) {
  constexpr double kReach = 3;
  const auto [display, at] = place(settings, picture);
  const bool is_cropped = settings.fit == Resize::Fit::cover && settings.width > 0 && settings.height > 0;
  Picture result = picture;
  result.display = display;
  result.data =
      overlap(is_cropped ? display : moved(picture.canvas(), at, 0), moved(picture.data, at, kReach));
  if (result.data.width == 0 || result.data.height == 0) result.data = {display.x, display.y, 1, 1};
  result.placement = picture.placement.then(at);
  result.overshoots = true;
  return result;
}

}  // namespace

Operation resize(const Resize& settings) {
  const auto prepare = [=](const Picture& picture, const Context& context) {
    const Picture output = resized(settings, picture);
    const Placement at = place(settings, picture).second;
    Stages stages;
    if (output.display == picture.display && at == Placement()) return stages;

    if (picture.sphere == Sphere::cube) warn_if_sphere(picture, {}, context.job);
    const Window from = picture.canvas();
    const Window to = output.canvas();
    const ResamplingPlan x =
        plan_resampling({from.width, to.width, at.offset.x + at.scale.x * to.x - from.x, at.scale.x});
    const ResamplingPlan y =
        plan_resampling({from.height, to.height, at.offset.y + at.scale.y * to.y - from.y, at.scale.y});
    const auto add_steepening = [&](const Picture& smaller, PerAxis<bool> wanted) {
      const auto rate = [](const ResamplingPlan& axis, bool is_wanted) {
        return static_cast<float>(is_wanted ? axis.variance / 2 + kExtraRate : 0);
      };
      if (!wanted.x && !wanted.y) return;
      stages.push_back(
          Stage::over(smaller, anti_diffusion_work(smaller.shape(smaller.canvas()),
                                                   {rate(x, wanted.x), rate(y, wanted.y)}, smaller.layers)));
    };
    add_steepening(picture, {at.scale.x < 1, at.scale.y < 1});
    stages.push_back({from, output, to, Work::of_plan(context.backend(), join_axes(x.filters, y.filters))});
    add_steepening(output, {at.scale.x > 1, at.scale.y > 1});
    stages.back().output = output;
    return stages;
  };
  return {prepare, [=](const Picture& part, const Context&) { return resized(settings, part); }};
}

}  // namespace pyrblur::ops
