#include "core/blur.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "core/adaptors.h"
#include "core/cpu/schedule.h"
#include "core/error.h"
#include "core/methods/diffusion.h"
#include "core/methods/iir.h"
#include "core/methods/latlong.h"
#include "core/parallel.h"
#include "core/plan/disc.h"
#include "core/plan/gaussian.h"
#include "core/plan/paper.h"

namespace pyrblur {
namespace {

PerAxis<double> levels_of(const BlurSpec& spec) {
  if (spec.levels) return *spec.levels;
  return {levels_for_sigma(*spec.filter, spec.sigma.x), levels_for_sigma(*spec.filter, spec.sigma.y)};
}

bool needs_blend_of_plans(const BlurSpec& spec) {
  if (!spec.filter || blends_within_plan(*spec.filter)) return false;
  const PerAxis<double> levels = levels_of(spec);
  return levels != PerAxis<double>{std::floor(levels.x), std::floor(levels.y)};
}

// The pyramid is linear, so a fractional level equals a blend of the results for the whole ones around it.
void blend_whole_levels(Backend& backend, BlurSpec spec, RowSource& source, RowSink& sink) {
  if (source.streams()) {
    const Image image = read_all(source);
    ViewSource twice_readable(image);
    return blend_whole_levels(backend, spec, twice_readable, sink);
  }
  const PerAxis<double> levels = levels_of(spec);
  const PerAxis<double> below{std::floor(levels.x), std::floor(levels.y)};
  const PerAxis<double> fraction{levels.x - below.x, levels.y - below.y};
  const bool axis_by_axis = fraction.x != fraction.y && fraction.x != 0 && fraction.y != 0;

  Image first(source.shape());
  ViewSink first_sink(first.view());
  spec.levels = axis_by_axis ? PerAxis<double>{levels.x, 0} : below;
  blur(backend, spec, source, first_sink);
  if (axis_by_axis) {
    ViewSource across(first);
    spec.levels = {0, levels.y};
    return blur(backend, spec, across, sink);
  }

  const auto share = static_cast<float>(std::max(fraction.x, fraction.y));
  FunctionSink blend(
      [&](int y, Range columns, float* wider) {
        const std::array<const float*, 2> inputs{first.pixel(columns.first, y), wider};
        const std::array<float, 2> weights{1 - share, share};
        cpu::mix_rows(inputs, weights.data(), {&wider, 1},
                      static_cast<std::size_t>(columns.size()) * first.channels(), cpu::Store::replace);
        sink.write(y, columns, wider);
      },
      &sink);
  spec.levels = {std::ceil(levels.x), std::ceil(levels.y)};
  blur(backend, spec, source, blend);
}

Image blur_in_strips(const BlurSpec& spec, Image image) {
  const auto along = spec.method == Method::iir ? recursive_blur : diffuse;
  if (spec.sigma.x > 0) along(image.view(), Axis::x, spec.sigma.x, spec.edge.x);
  if (spec.sigma.y > 0) along(image.view(), Axis::y, spec.sigma.y, spec.edge.y);
  return image;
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

BlurFootprint plan_footprint(const Backend& backend, const Plan& plan, int channels, bool streamed) {
  const std::vector<cpu::PassSchedule> schedules = cpu::schedule(plan, channels, true, true);
  std::size_t tables = 0;
  for (const Pass& pass : plan.passes) {
    for (const Step* step : {&pass.x, &pass.y})
      tables += (step->starts.size() + step->weights.size()) * sizeof(float);
  }
  // Planning holds a second copy of the tables.
  return {2 * tables + backend.working_bytes(plan, channels, streamed), schedules.front().held_rows(),
          schedules.back().band_rows()};
}

}  // namespace

double min_sigma(Method method) {
  if (method == Method::iir) return kMinIirSigma;
  if (method == Method::poisson) return kMinPoissonSigma;
  return method == Method::resize ? kMinResizeSigma : 0;
}

void validate(const BlurSpec& spec) {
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
  if (spec.latlong || !uses_backend(spec.method) || spec.method == Method::poisson)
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

void blur(Backend& backend, const BlurSpec& spec, RowSource& source, RowSink& sink) {
  validate(spec);
  const Shape shape = source.shape();
  if (spec.is_identity()) return copy_rows(source, sink);
  if (spec.latlong) return write_all(blur_latlong(backend, spec, read_all(source)), sink);
  if (!uses_backend(spec.method)) return write_all(blur_in_strips(spec, read_all(source)), sink);
  if (needs_blend_of_plans(spec)) return blend_whole_levels(backend, spec, source, sink);
  if (spec.method != Method::poisson)
    return backend.run(plan_blur(spec, shape.width, shape.height), source, sink);

  const PoissonPlan plan = plan_poisson(spec.sigma, {shape.width, shape.height}, spec.edge);
  backend.sample_disc(plan.disc, backend.apply(plan.mip_chain, source), sink);
}

Image blur(Backend& backend, const BlurSpec& spec, ConstView image) {
  Image result(image.shape);
  ViewSource source(image);
  ViewSink sink(result.view());
  blur(backend, spec, source, sink);
  return result;
}

PerAxis<int> blur_reach(const BlurSpec& spec) {
  PerAxis<int> reach;
  if (spec.filter) {
    const PerAxis<double> levels = levels_of(spec);
    reach = {paper_reach(*spec.filter, levels.x), paper_reach(*spec.filter, levels.y)};
  } else {
    // The recursive filter's tail is exponential.
    const double sigmas = spec.method == Method::iir ? 2 * kTailSigmas : kTailSigmas;
    reach = {static_cast<int>(std::ceil(sigmas * spec.sigma.x)),
             static_cast<int>(std::ceil(sigmas * spec.sigma.y))};
  }
  return spec.latlong && !spec.is_identity() ? PerAxis<int>{kMaxSide, kMaxSide} : reach;
}

BlurFootprint blur_footprint(const Backend& backend, const BlurSpec& spec, Shape shape, bool streamed) {
  const int band = std::min(band_rows(shape), shape.height);
  const std::size_t image = shape.float_bytes();
  if (spec.is_identity()) return {0, band, band};
  // Planning for such a side takes seconds, too long for a file that may be about to be refused.
  constexpr int kLongestPlannedSide = 1 << 22;
  constexpr std::size_t kTableBytesPerPixel = 128;
  if (std::max(shape.width, shape.height) > kLongestPlannedSide) {
    return {3 * image + kTableBytesPerPixel * (shape.width + shape.height), shape.height, shape.height};
  }
  if (spec.latlong) {
    BlurSpec planar = spec;
    planar.latlong = false;
    return {
        2 * image +
            blur_footprint(backend, planar, {shape.width, 2 * shape.height, shape.channels}, false).bytes +
            image / 2,
        band, band};
  }
  if (!uses_backend(spec.method)) {
    const bool diffuses = spec.method == Method::diffusion;
    const std::size_t positions = std::max(
        diffuses ? diffusion_strip_length(spec.sigma.x, shape.width, spec.edge.x) : 2 * shape.width,
        diffuses ? diffusion_strip_length(spec.sigma.y, shape.height, spec.edge.y) : 2 * shape.height);
    return {image + positions * kStripLines * sizeof(float) * thread_count(), band, band};
  }
  if (needs_blend_of_plans(spec)) {
    const PerAxis<double> levels = levels_of(spec);
    BlurSpec whole = spec;
    whole.levels = {std::ceil(levels.x), std::ceil(levels.y)};
    return {(levels.x == levels.y ? 2 : 3) * image + blur_footprint(backend, whole, shape, false).bytes, band,
            band};
  }
  if (spec.method != Method::poisson)
    return plan_footprint(backend, plan_blur(spec, shape.width, shape.height), shape.channels, streamed);

  const Plan chain = plan_poisson(spec.sigma, {shape.width, shape.height}, spec.edge).mip_chain;
  const BlurFootprint footprint = plan_footprint(backend, chain, shape.channels, streamed);
  return {footprint.bytes + 2 * chain.output_shape(shape.channels).float_bytes(), footprint.source_rows,
          band};
}

}  // namespace pyrblur
