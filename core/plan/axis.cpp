#include "core/plan/axis.h"

#include <algorithm>

namespace pyrblur {
namespace {

// Appends passes for two lists of steps, padding the shorter with identities at its end or at its start.
void pair_up(std::span<const Step> x, std::span<const Step> y, bool align_ends, PerAxis<int>& size,
             Plan& plan) {
  const std::size_t count = std::max(x.size(), y.size());
  const auto take = [&](std::span<const Step> steps, std::size_t index, int& length) {
    const std::size_t skipped = align_ends ? count - steps.size() : 0;
    const bool has_step = index >= skipped && index - skipped < steps.size();
    Step step = has_step ? steps[index - skipped] : Step::identity(length);
    length = step.output_length;
    return step;
  };
  for (std::size_t index = 0; index < count; ++index) {
    plan.passes.push_back({take(x, index, size.x), take(y, index, size.y)});
  }
}

std::span<const Step> as_list(const std::optional<Step>& step) {
  return step ? std::span<const Step>(&*step, 1) : std::span<const Step>();
}

}  // namespace

Plan join_axes(const AxisPlan& x, const AxisPlan& y) {
  Plan plan;
  PerAxis<int> size{x.length, y.length};
  pair_up(x.down, y.down, false, size, plan);
  pair_up(as_list(x.middle), as_list(y.middle), false, size, plan);
  pair_up(x.up, y.up, true, size, plan);
  if (plan.passes.empty()) plan.passes.push_back({Step::identity(x.length), Step::identity(y.length)});
  return plan;
}

Step convolution_step(std::span<const double> kernel, int length, Edge edge) {
  const int radius = static_cast<int>(kernel.size() / 2);
  const bool periodic = is_periodic(edge);
  const int period = edge == Edge::mirror ? 2 * length : length;
  const int kept = std::min(radius, periodic ? period / 2 : length - 1);

  std::vector<double> folded(2 * kept + 1);
  for (int offset = -radius; offset <= radius; ++offset) {
    int place = offset;
    if (std::abs(offset) > kept) {
      if (edge == Edge::zero) continue;
      place = periodic ? floor_mod(std::abs(offset) + kept, period) - kept : kept;
      if (offset < 0) place = -place;
    }
    folded[place + kept] += kernel[offset + radius];
  }
  return {.input_length = length,
          .output_length = length,
          .edge = edge,
          .taps = 2 * kept + 1,
          .starts = {-kept},
          .weights = {folded.begin(), folded.end()}};
}

Range source_range(const Step& step, Range outputs) {
  const Range reach = step.reach(outputs);
  if (reach.first >= 0 && reach.last <= step.input_length) return reach;
  Range inputs{step.input_length, 0};
  for (int position = reach.first; position < reach.last; ++position) {
    const int source = source_index(position, step.input_length, step.edge);
    if (source >= 0) inputs = {std::min(inputs.first, source), std::max(inputs.last, source + 1)};
  }
  return inputs;
}

Step fold_long_masks(Step step) {
  const int length = step.input_length;
  if (step.taps <= length) return step;
  std::vector<double> folded(static_cast<std::size_t>(step.output_length) * length);
  for (int output = 0; output < step.output_length; ++output) {
    int position = step.start(output);
    for (const float weight : step.mask(output)) {
      const int source = source_index(position++, length, step.edge);
      if (source >= 0) folded[static_cast<std::size_t>(output) * length + source] += weight;
    }
  }
  step.stride = 0;
  step.taps = length;
  step.starts.assign(step.output_length, 0);
  step.weights.assign(folded.begin(), folded.end());
  return step;
}

}  // namespace pyrblur
