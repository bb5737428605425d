#include "core/engine/plan/paper.h"

#include <fmt/format.h>

#include <cmath>

#include "core/engine/plan/kernel.h"
#include "core/error.h"

namespace pyrblur {
namespace {

const KernelWeights& first_kernel(const PaperFilter& filter) { return filter.analysis.terms.front().kernel; }

// Returns the next coarser level, if an edge rule of its own describes it exactly.
std::optional<Level> closed_reduction(const Level& level, const Footprint& footprint) {
  const Range& stored = level.stored;
  if (level.edge == Edge::zero || level.edge == Edge::clamp) {
    // The level stores every pixel that depends on the stored ones, and at each end one more that sees only
    // the constant outside.
    return Level{{floor_div(stored.first - footprint.first - footprint.taps(), 2),
                  ceil_div(stored.last - footprint.first, 2) + 1},
                 level.edge};
  }
  if (stored.size() == 1) return level;
  const bool symmetric = level.edge == Edge::wrap || footprint.taps() % 2 == 0;
  if (symmetric && stored.size() % 2 == 0) return Level{{0, stored.size() / 2}, level.edge};
  return std::nullopt;
}

// Returns the range that each level must hold, finest first, so that `levels` reductions cover `needed`.
std::vector<Range> needed_below(const Stencil& reduction, int levels, Range needed) {
  std::vector<Range> ranges{needed};
  for (int level = 0; level < levels; ++level)
    ranges.insert(ranges.begin(), reduction.support(ranges.front()));
  return ranges;
}

Level reduce_at_once(const Footprint& footprint, const Level& level, Range needed, AxisPlan& plan) {
  plan.down.push_back(fold_long_kernels(Stencil::reduction(footprint).place(level, needed)));
  return {needed, Edge::clamp};
}

// Returns the footprints of the expansions, finest first. The one at full size takes up the shift between an
// even and an odd grid.
std::vector<Footprint> synthesis_footprints(const PaperFilter& filter, int levels) {
  if (levels == 0) return {};
  const SynthesisFilter& synthesis = filter.synthesis;
  std::vector<Footprint> footprints(levels, Footprint::of(synthesis.kernel));
  const double factor = std::exp2(levels);
  const double centre =
      (factor - 1) * Footprint::of(first_kernel(filter)).centre() - (factor - 2) * footprints[0].centre();
  footprints[0] = centred_at(
      Footprint::of(synthesis.last_kernel.empty() ? synthesis.kernel : synthesis.last_kernel), centre);
  return footprints;
}

struct PaperAxis {
  AxisPlan plan;
  int keep_offset = 0;  // from an output of the middle filter to the same pixel of its input
};

PaperAxis plan_axis(const PaperFilter& filter, int levels, const std::optional<Stencil>& middle, int length,
                    Edge edge) {
  std::vector<Stencil> expansions;
  std::vector<Range> needed{{0, length}};
  for (const Footprint& footprint : synthesis_footprints(filter, levels)) {
    expansions.push_back(Stencil::expansion(footprint));
    needed.push_back(expansions.back().support(needed.back()));
  }

  PaperAxis axis{{length}};
  const Range top = needed.back();
  Level level = plan_analysis(filter.analysis, levels, middle ? middle->support(top) : top, edge, axis.plan);
  if (middle) {
    axis.plan.middle = middle->place(level, top);
    axis.keep_offset = top.first - level.stored.first;
    level = {top, Edge::clamp};
  }
  for (int below = levels - 1; below >= 0; --below) {
    axis.plan.up.push_back(expansions[below].place(level, needed[below]));
    level = {needed[below], Edge::clamp};
  }
  return axis;
}

// Middle describes the filter that runs on the coarsest whole level.
struct Middle {
  PerAxis<std::optional<Stencil>> stencil;
  double keep = 0;
};

Middle fractional_level(const PaperFilter& filter, PerAxis<double> fraction) {
  const auto round_trip = [&](double share, double keep) -> std::optional<Stencil> {
    if (share == 0) return std::nullopt;
    return Stencil::round_trip(Footprint::of(first_kernel(filter)), Footprint::of(filter.synthesis.kernel),
                               share, keep);
  };
  // The paper blends whole images. Axes with different fractions can only blend each for itself.
  if (fraction.x != fraction.y)
    return {{round_trip(fraction.x, 1 - fraction.x), round_trip(fraction.y, 1 - fraction.y)}};
  if (fraction.x == 0) return {};
  return {{round_trip(fraction.x, 0), round_trip(1, 0)}, 1 - fraction.x};
}

Middle prefilter(double sharpen, PerAxis<int> levels) {
  const auto bartlett = [](int level, double gain) {
    return level == 0 ? Stencil{1, {0}, {{gain}}} : Stencil{1, {-1}, {{gain / 4, gain / 2, gain / 4}}};
  };
  if (levels == PerAxis<int>{}) return {};
  return {{bartlett(levels.x, -sharpen), bartlett(levels.y, 1)}, 1 + sharpen};
}

double whole_level_variance(const PaperFilter& filter, int levels) {
  if (levels == 0) return 0;
  const double area = std::exp2(2 * levels);
  double sum = -filter.synthesis.sharpen / 2 * area;
  for (const auto& term : filter.analysis.terms) sum += term.share * variance(term.kernel) * (area - 1) / 3;
  double scale = 1;
  for (const Footprint& footprint : synthesis_footprints(filter, levels)) {
    sum += scale * variance(footprint.weights);
    scale *= 4;
  }
  return sum;
}

}  // namespace

bool blends_within_plan(const PaperFilter& filter) {
  const SynthesisFilter& synthesis = filter.synthesis;
  return filter.analysis.terms.size() == 1 && synthesis.sharpen == 0 && synthesis.last_kernel.empty() &&
         first_kernel(filter).size() % 2 == synthesis.kernel.size() % 2;
}

Level plan_analysis(const AnalysisFilter& filter, int levels, Range needed, Edge edge, AxisPlan& plan) {
  Level level{{0, plan.length}, edge};
  if (filter.terms.size() > 1 && levels > 0) {
    Footprint sum{1 << levels, 0, {0}};
    for (const auto& term : filter.terms) sum = mix(sum, 1, repeat(term.kernel, levels), term.share);
    return reduce_at_once(sum, level, needed, plan);
  }

  const KernelWeights& kernel = filter.terms.front().kernel;
  const Stencil reduction = Stencil::reduction(Footprint::of(kernel));
  for (; levels > 0; --levels) {
    const std::optional<Level> above = closed_reduction(level, Footprint::of(kernel));
    if (!above) break;
    plan.down.push_back(reduction.place(level, above->stored));
    level = *above;
  }
  if (levels == 0) return level;

  // Mirroring or wrapping a level of odd length would differ from doing so at full size. Carry a margin up
  // instead, or, where that would dwarf the level, take the remaining levels in one step.
  const std::vector<Range> ranges = needed_below(reduction, levels, needed);
  const int margin = ranges.front().size() - level.stored.size();
  if (margin > level.stored.size() / 4 + 64)
    return reduce_at_once(repeat(kernel, levels), level, needed, plan);
  for (int above = 1; above <= levels; ++above) {
    plan.down.push_back(reduction.place(level, ranges[above]));
    level = {ranges[above], Edge::clamp};
  }
  return level;
}

Plan paper_pyramid(const PaperFilter& filter, PerAxis<double> levels, PerAxis<int> size, PerAxis<Edge> edge) {
  const PerAxis<int> whole{static_cast<int>(levels.x), static_cast<int>(levels.y)};
  const PerAxis<double> fraction{levels.x - whole.x, levels.y - whole.y};
  if (fraction != PerAxis<double>{} && !blends_within_plan(filter)) {
    throw Error("a fractional level of this pair of filters takes two plans");
  }
  const double sharpen = filter.synthesis.sharpen;
  const Middle middle = sharpen != 0 ? prefilter(sharpen, whole) : fractional_level(filter, fraction);
  const PaperAxis x = plan_axis(filter, whole.x, middle.stencil.x, size.x, edge.x);
  const PaperAxis y = plan_axis(filter, whole.y, middle.stencil.y, size.y, edge.y);

  Plan plan = join_axes(x.plan, y.plan);
  if (middle.keep != 0) {
    Pass& pass = plan.passes[std::max(x.plan.down.size(), y.plan.down.size())];
    pass.keep = static_cast<float>(middle.keep);
    pass.keep_offset = {x.keep_offset, y.keep_offset};
  }
  return plan;
}

double paper_variance(const PaperFilter& filter, double levels) {
  const int whole = static_cast<int>(levels);
  return std::lerp(whole_level_variance(filter, whole), whole_level_variance(filter, whole + 1),
                   levels - whole);
}

double levels_for_sigma(const PaperFilter& filter, double sigma) {
  if (sigma == 0) return 0;
  double below = 0;
  for (int level = 1; level <= kMaxLevels; ++level) {
    const double above = whole_level_variance(filter, level);
    if (above >= sigma * sigma) return level - 1 + (sigma * sigma - below) / (above - below);
    below = above;
  }
  throw UsageError(fmt::format("the filter {} with {} synthesis does not reach sigma {} in {} levels",
                               filter.analysis.name, filter.synthesis.name, sigma, kMaxLevels));
}

int paper_radius(const PaperFilter& filter, double levels) {
  if (levels == 0) return 0;
  const std::size_t prefilter_taps = filter.synthesis.sharpen != 0 ? 2 : 0;
  const std::size_t width =
      first_kernel(filter).size() - 1 + filter.synthesis.kernel.size() - 1 + prefilter_taps;
  return static_cast<int>(std::ceil(static_cast<double>(width) / 2 * std::exp2(std::ceil(levels))));
}

}  // namespace pyrblur
