// The memory that each way through blur() takes.
#include <cmath>

#include "core/blur/blur.h"
#include "core/blur/diffusion.h"
#include "core/blur/level_blend.h"
#include "core/cpu/schedule.h"
#include "core/parallel.h"
#include "core/plan/disc.h"

namespace pyrblur {
namespace {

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
    const Shape great_circles{shape.width, 2 * shape.height, shape.channels};
    return {image * 5 / 2 + blur_footprint(backend, planar, great_circles, false).bytes, band, band};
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
