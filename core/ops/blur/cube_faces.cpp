#include "core/ops/blur/cube_faces.h"

#include <cmath>

namespace pyrblur::cube {
namespace {

double quadratic_spline(double at) {
  at = std::abs(at);
  return at < 0.5 ? 0.75 - at * at : std::pow(std::max(1.5 - at, 0.0), 2) / 2;
}

}  // namespace

Plan spline_plan(FaceAxis from, FaceAxis to) {
  if (from.margin == to.margin)
    return {{{AxisFilter::identity(from.count()), AxisFilter::identity(from.count())}}};
  const double width = std::max(from.spacing(), to.spacing());
  AxisFilter filter{from.count(), to.count(), Edge::zero, 0, static_cast<int>(3 * width / from.spacing()) + 1,
                    {},           {}};
  for (int out = 0; out < to.count(); ++out) {
    filter.starts.push_back(static_cast<int>(std::ceil(from.index(to.place(out) - 1.5 * width))));
    for (int tap = 0; tap < filter.taps; ++tap)
      filter.weights.push_back(static_cast<float>(
          quadratic_spline((from.place(filter.starts.back() + tap) - to.place(out)) / width)));
  }
  return {{{filter, filter}}};
}

}  // namespace pyrblur::cube
