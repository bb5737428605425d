#include "core/ops/blur/blur.h"

#include <fmt/format.h>

#include <cmath>

#include "core/engine/plan/disc.h"
#include "core/engine/plan/gaussian.h"
#include "core/engine/plan/paper.h"
#include "core/error.h"
#include "core/ops/blur/cube.h"
#include "core/ops/blur/diffusion.h"
#include "core/ops/blur/iir.h"
#include "core/ops/blur/latlong.h"
#include "core/ops/blur/level_blend.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

// Planning for a longer side takes seconds, too long for a file that may be about to be refused.
constexpr int kLongestPlannedSide = 1 << 22;

Work work_in_strips(const BlurSpec& spec, Shape shape) {
  const bool diffuses = spec.method == Method::diffusion;
  const auto bytes = [spec, diffuses](Shape image) {
    const std::size_t positions = std::max(
        diffuses ? diffusion_strip_length(spec.sigma.x, image.width, spec.edge.x) : 2 * image.width,
        diffuses ? diffusion_strip_length(spec.sigma.y, image.height, spec.edge.y) : 2 * image.height);
    return image.float_bytes() + positions * kStripLines * sizeof(float) * thread_count();
  };
  return Work::of_image(shape, bytes,
                        [spec, along = diffuses ? diffuse : recursive_blur](ConstView input, RowSink& sink) {
                          Image image = Image::copy_of(input);
                          if (spec.sigma.x > 0) along(image.view(), Axis::x, spec.sigma.x, spec.edge.x);
                          if (spec.sigma.y > 0) along(image.view(), Axis::y, spec.sigma.y, spec.edge.y);
                          write_all(image, sink);
                        });
}

Work poisson_work(Backend& backend, const BlurSpec& spec, Shape shape) {
  const auto plan = [spec, shape] {
    return plan_poisson(spec.sigma, {shape.width, shape.height}, spec.edge);
  };
  const auto bytes = [&backend, plan](Shape image) {
    const Plan chain = plan().mip_chain;
    return Work::table_bytes(chain) + backend.working_bytes(chain, image.channels) +
           2 * chain.output_shape(image.channels).float_bytes();
  };
  return Work::of_image(shape, bytes, [&backend, plan](ConstView image, RowSink& sink) {
    const PoissonPlan poisson = plan();
    backend.sample_disc(poisson.disc, backend.apply(poisson.mip_chain, image), sink);
  });
}

Work work_planned_late(Backend& backend, const BlurSpec& spec, Shape shape) {
  const auto bytes = [](Shape image) {
    return 2 * image.float_bytes() + kMostTableBytesPerPixel * (image.width + image.height);
  };
  return Work::of_image(shape, bytes, [&backend, spec](ConstView image, RowSink& sink) {
    ViewSource source(image);
    backend.run(plan_blur(spec, image.shape.width, image.shape.height), source, sink);
  });
}

void validate_sigma(double sigma, Edge edge, Method method) {
  if (!(sigma >= 0 && sigma <= kMaxSigma))
    throw UsageError(fmt::format("sigma {} is not between 0 and {}", sigma, kMaxSigma));
  if (sigma > 0 && sigma < min_sigma(method)) {
    throw UsageError(
        fmt::format("this method cannot blur by less than sigma {}; the pyramid and direct methods can",
                    min_sigma(method)));
  }
  if (method == Method::diffusion && sigma > kMaxOpenDiffusionSigma &&
      (edge == Edge::clamp || edge == Edge::zero)) {
    throw UsageError(fmt::format(
        "with clamp or zero edges the diffusion method stops at sigma {}; the pyramid method does not",
        kMaxOpenDiffusionSigma));
  }
}

}  // namespace

double min_sigma(Method method) {
  if (method == Method::iir) return kMinIirSigma;
  if (method == Method::poisson) return kMinPoissonSigma;
  return method == Method::resize ? kMinResizeSigma : 0;
}

bool suits_cube(const BlurSpec& spec) {
  return spec.method == Method::pyramid && !spec.filter && spec.sigma.x == spec.sigma.y;
}

void validate(const BlurSpec& spec) {
  if (spec.sphere == Sphere::cube && !suits_cube(spec))
    throw UsageError("a cube map takes only the default filter and method, with one sigma for both axes");
  if (spec.filter && spec.method != Method::pyramid)
    throw UsageError("only the pyramid method has filters and levels");
  if (spec.levels && !spec.filter)
    throw UsageError("the gaussian filter has no levels; give a sigma, or one of the papers' filters");
  if (spec.levels) {
    for (const double levels : {spec.levels->x, spec.levels->y}) {
      if (!(levels >= 0 && levels <= kMaxLevels))
        throw UsageError(fmt::format("{} levels is not between 0 and {}", levels, kMaxLevels));
    }
    return;
  }
  validate_sigma(spec.sigma.x, spec.edge.x, spec.method);
  validate_sigma(spec.sigma.y, spec.edge.y, spec.method);
  if (spec.filter) levels_of(spec);
}

bool uses_backend(Method method) { return method != Method::iir && method != Method::diffusion; }

Plan plan_blur(const BlurSpec& spec, int width, int height) {
  if (spec.is_on_sphere() || !uses_backend(spec.method) || spec.method == Method::poisson)
    throw Error("this blur is not one plan");
  if (spec.filter) return paper_pyramid(*spec.filter, levels_of(spec), {width, height}, spec.edge);
  const auto plan_axis = [&](double sigma, int length, Edge edge) {
    if (spec.method == Method::direct) return gaussian_convolution(sigma, length, edge, kDirectSigmas);
    return spec.method == Method::resize ? resize_round_trip(sigma, length, edge)
                                         : gaussian_pyramid(sigma, length, edge);
  };
  Plan plan =
      join_axes(plan_axis(spec.sigma.x, width, spec.edge.x), plan_axis(spec.sigma.y, height, spec.edge.y));
  plan.direct = spec.method == Method::direct;
  return plan;
}

Work blur_work(Backend& backend, const BlurSpec& spec, Shape shape) {
  validate(spec);
  if (spec.sphere == Sphere::latlong && !spec.is_identity()) return latlong_work(backend, spec, shape);
  if (spec.sphere == Sphere::cube && !spec.is_identity()) return cube_work(backend, spec.sigma.x, shape);
  if (!uses_backend(spec.method) && !spec.is_identity()) return work_in_strips(spec, shape);
  if (needs_blend_of_plans(spec)) return level_blend_work(backend, spec, shape);
  if (spec.method == Method::poisson && !spec.is_identity()) return poisson_work(backend, spec, shape);
  const BlurSpec planar = spec.is_identity() ? BlurSpec() : spec;
  if (std::max(shape.width, shape.height) > kLongestPlannedSide)
    return work_planned_late(backend, planar, shape);
  return Work::of_plan(backend, plan_blur(planar, shape.width, shape.height));
}

std::size_t blur_bytes(Backend& backend, const BlurSpec& spec, Shape shape) {
  const Cost cost = blur_work(backend, spec, shape).cost(shape.channels);
  // Effects compute their sources as they are read, so work that cannot stream makes a copy.
  return cost.bytes + (cost.is_whole ? shape.float_bytes() : 0);
}

void blur(Backend& backend, const BlurSpec& spec, RowSource& source, RowSink& sink) {
  if (spec.is_identity()) return copy_rows(source, sink);
  drain(blur_work(backend, spec, source.shape()).start(source, sink));
}

Image blur(Backend& backend, const BlurSpec& spec, ConstView image) {
  Image result(image.shape);
  ViewSource source(image);
  ViewSink sink(result.view());
  blur(backend, spec, source, sink);
  return result;
}

PerAxis<int> blur_radius(const BlurSpec& spec) {
  PerAxis<int> radius;
  if (spec.filter) {
    const PerAxis<double> levels = levels_of(spec);
    radius = {paper_radius(*spec.filter, levels.x), paper_radius(*spec.filter, levels.y)};
  } else {
    // The recursive filter's tail is exponential.
    const double sigmas = spec.method == Method::iir ? 2 * kTailSigmas : kTailSigmas;
    radius = {static_cast<int>(std::ceil(sigmas * spec.sigma.x)),
              static_cast<int>(std::ceil(sigmas * spec.sigma.y))};
  }
  return spec.is_on_sphere() && !spec.is_identity() ? PerAxis<int>{kMaxSide, kMaxSide} : radius;
}

}  // namespace pyrblur
