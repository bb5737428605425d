#include "core/ops/dof/layer_blur.h"

#include <cmath>
#include <numbers>

#include "core/engine/plan/combine.h"
#include "core/image/adaptors.h"
#include "core/ops/common/coarse_grid.h"
#include "core/ops/common/luminance.h"
#include "core/ops/common/windows.h"
#include "core/ops/convolve/convolution.h"
#include "core/ops/convolve/shapes.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

// From this sigma up, a rectangle would read mostly its neighbours' pixels, so the whole layer is reduced
// once.
constexpr double kSharedSigma = 12;
// A larger aperture is applied on a coarser grid, which softens its rim by no more than the layers' spacing.
constexpr double kCoarseRadius = 16;

// Returns the distance from the aperture's centre to a corner, such that it has the Gaussian's variance.
PerAxis<double> aperture_radius(const ThinLens& lens, float defocus) {
  const int blades = lens.blades.value_or(0);
  const double sigmas = blades == 0 ? 2 : std::sqrt(12 / (2 + std::cos(2 * std::numbers::pi / blades)));
  const PerAxis<double> sigma = lens.sigma_at(defocus);
  return {sigmas * sigma.x, sigmas * sigma.y};
}

int coarsening(double radius) { return std::max(static_cast<int>(radius / kCoarseRadius), 1); }

Range widened(Range range, int by, int length) {
  return clipped({0, length}, {range.first - by, range.last + by});
}

}  // namespace

PerAxis<int> LayerBlur::support_radius(const ThinLens& lens, float defocus) {
  if (!lens.blades || defocus == 0) return blur_radius({lens.sigma_at(defocus)});
  const auto [x, y] = aperture_radius(lens, defocus);
  return {static_cast<int>(x) + 3 * coarsening(x), static_cast<int>(y) + 3 * coarsening(y)};
}

std::size_t LayerBlur::bytes(Backend& backend, const ThinLens& lens, Shape shape) {
  if (!lens.blades) {
    // The reduced layers have at most a sixth of the samples along an axis, and each further layer on either
    // side of the focus has half as many as the last.
    return shape.float_bytes() * (shrinks_evenly(lens.sigma, shape) ? 1 : 7) / 10 +
           backend_bytes(backend, shape);
  }
  // Each thread has a patch of the coarse grid twice, and the convolution's bands and tiles.
  const int patch = kWindowSide + 8 * static_cast<int>(kCoarseRadius);
  const Shape own{std::min(patch, shape.width), std::min(patch, shape.height), shape.channels};
  return thread_count() * (3 * own.float_bytes() + (std::size_t{8} << 20)) + backend_bytes(backend, shape) +
         layer_defocus(lens).size() * kMostTableBytesPerPixel * (shape.width + shape.height) / 4;
}

LayerBlur::LayerBlur(Backend& backend, const ThinLens& lens, float defocus, RowSource&& pixels)
    : backend_(backend) {
  const Shape shape = pixels.shape();
  const BlurSpec spec{lens.sigma_at(defocus)};
  if (lens.blades && defocus != 0) {
    const PerAxis<double> radius = aperture_radius(lens, defocus);
    const PerAxis<int> size{shape.width, shape.height};
    const PerAxis<int> coarse{ceil_div(size.x, coarsening(radius.x)), ceil_div(size.y, coarsening(radius.y))};
    reduction_ = resampling_plan(size, coarse);
    plan_ = resampling_plan(coarse, size);
    const PerAxis<double> scaled{std::min(radius.x * coarse.x / size.x, 2 * kCoarseRadius),
                                 std::min(radius.y * coarse.y / size.y, 2 * kCoarseRadius)};
    // In front of the focus, a highlight shows the aperture upside down.
    aperture_ = aperture(scaled, *lens.blades, defocus < 0 ? 180 : 0);
  } else if (std::abs(defocus) < kSharedSigma) {
    plan_ = plan_blur(spec, shape.width, shape.height);
  } else {
    const CoarseGrid grid(spec.sigma, shape, spec.edge);
    plan_ = grid.finish(spec.sigma);
    coarse_ = grid.reduce(backend, pixels);
  }
}

void LayerBlur::run(RowSource&& pixels, PerAxis<Range> area, RowSink& sink) const {
  if (!aperture_.weights.empty()) return run_aperture(std::move(pixels), area, sink);
  if (!coarse_.empty()) return run_in_window(backend_, plan_, ViewSource(coarse_), area, sink);
  run_in_window(backend_, plan_, std::move(pixels), area, sink);
}

void LayerBlur::run_aperture(RowSource&& pixels, PerAxis<Range> area, RowSink& sink) const {
  const Shape coarse = reduction_.output_shape(pixels.shape().channels);
  const Plan expansion = cropped(plan_, area);
  const PerAxis<Range> around{widened(area.x, aperture_.radius().x, coarse.width),
                              widened(area.y, aperture_.radius().y, coarse.height)};
  Image patch({around.x.size(), around.y.size(), coarse.channels});
  ViewSink into_patch(patch.view());
  run_in_window(backend_, reduction_, std::move(pixels), around, into_patch);

  Image blurred(patch.shape());
  ViewSource source(patch);
  ViewSink into_blurred(blurred.view());
  const Convolution convolution = plan_convolution(backend_, aperture_, {patch.width(), patch.height()}, {});
  drain(convolution.work.start(source, into_blurred));

  ViewSource wanted(blurred.view().crop(shifted(area.x, -around.x.first), shifted(area.y, -around.y.first)));
  backend_.run(expansion, wanted, sink);
}

}  // namespace pyrblur
