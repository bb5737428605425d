#include "core/ops/blur/diffusion.h"

#include <array>
#include <cmath>

#include "core/engine/cpu/kernels.h"
#include "core/engine/plan/gaussian.h"

namespace pyrblur {
namespace {

// The scheme is stable, and keeps values non-negative, up to 1/2 in one dimension and 1/6 in three. At 1/6 a
// step also has the fourth moment of a Gaussian.
constexpr double kRate = 1.0 / 6;
// Up to this sigma the steps are between neighbouring pixels, because interpolating so sharp an image would
// show.
constexpr double kFirstScale = 3;
// Light that diffuses more than this many sigmas beyond a clamp or zero border does not come back.
constexpr double kOutsideSigmas = 2.5;

// Margins counts the extra positions on each side of a line. The `outside` ones diffuse, and the `halo`
// beyond them is only read.
struct Margins {
  int outside;
  int halo;
};

Margins margins_for(double sigma, Edge edge) {
  return {is_periodic(edge) ? 0 : static_cast<int>(kOutsideSigmas * sigma) + 2, static_cast<int>(sigma) + 2};
}

float* position(float* strip, int index) { return strip + static_cast<std::ptrdiff_t>(index) * kStripLines; }

void extend(float* strip, int length, int margin, Edge edge) {
  for (int distance = 0; distance < margin; ++distance) {
    for (const int index : {-1 - distance, length + distance}) {
      const int source = source_index(index, length, edge);
      if (source < 0)
        std::fill_n(position(strip, index), kStripLines, 0.0F);
      else
        std::copy_n(position(strip, source), kStripLines, position(strip, index));
    }
  }
}

void take_step(const DiffusionStep& step, float* from, int length, float* to) {
  const int near = static_cast<int>(step.distance);
  const auto far_weight = static_cast<float>(step.rate * (step.distance - near));
  const auto near_weight = static_cast<float>(step.rate * (near + 1 - step.distance));
  const std::array<const float*, 5> inputs{position(from, -near - 1), position(from, -near), from,
                                           position(from, near), position(from, near + 1)};
  const std::array<float, 5> weights{far_weight, near_weight, 1 - 2 * (far_weight + near_weight), near_weight,
                                     far_weight};
  cpu::mix_rows(inputs, weights.data(), {&to, 1}, static_cast<std::size_t>(length) * kStripLines,
                cpu::Store::replace);
}

}  // namespace

std::vector<DiffusionStep> diffusion_steps(double sigma) {
  std::vector<DiffusionStep> steps;
  for (double reached = 0;;) {
    const double distance = reached < kFirstScale * kFirstScale ? 1 : std::sqrt(reached);
    const double fraction = distance - std::floor(distance);
    const double variance_per_rate = 2 * (distance * distance + fraction * (1 - fraction));
    const double remaining_rate = (sigma * sigma - reached) / variance_per_rate;
    steps.push_back({distance, std::clamp(remaining_rate, 0.0, kRate)});
    if (remaining_rate <= kRate) return steps;
    reached += kRate * variance_per_rate;
  }
}

int diffusion_strip_length(double sigma, int length, Edge edge) {
  const Margins margins = margins_for(effective_sigma(sigma, length, edge), edge);
  return 2 * (length + 2 * (margins.outside + margins.halo));
}

void diffuse(View image, Axis axis, double sigma, Edge edge) {
  const int length = axis == Axis::x ? image.shape.width : image.shape.height;
  sigma = effective_sigma(sigma, length, edge);
  const std::vector<DiffusionStep> steps = diffusion_steps(sigma);
  const Margins margins = margins_for(sigma, edge);
  const int domain = length + 2 * margins.outside;

  filter_in_strips(image, axis, margins.outside + margins.halo, [&](float* strip) {
    extend(strip, length, margins.outside, edge);
    Image spare({kStripLines, domain + 2 * margins.halo, 1});
    float* current = position(strip, -margins.outside);
    float* next = spare.row(margins.halo);
    for (const DiffusionStep& step : steps) {
      extend(current, domain, static_cast<int>(step.distance) + 1, edge);
      take_step(step, current, domain, next);
      std::swap(current, next);
    }
    if (steps.size() % 2 == 1)
      std::copy(position(current, margins.outside), position(current, margins.outside + length), strip);
  });
}

}  // namespace pyrblur
