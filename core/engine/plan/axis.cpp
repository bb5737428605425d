#include "core/engine/plan/axis.h"

#include <algorithm>

namespace pyrblur {
namespace {

// Appends passes for two lists of filters, padding the shorter with identities at its end or at its start.
void pair_up(std::span<const AxisFilter> x, std::span<const AxisFilter> y, bool align_ends,
             PerAxis<int>& size, Plan& plan) {
  const std::size_t count = std::max(x.size(), y.size());
  const auto take = [&](std::span<const AxisFilter> filters, std::size_t index, int& length) {
    const std::size_t skipped = align_ends ? count - filters.size() : 0;
    const bool has_filter = index >= skipped && index - skipped < filters.size();
    AxisFilter filter = has_filter ? filters[index - skipped] : AxisFilter::identity(length);
    length = filter.output_length;
    return filter;
  };
  for (std::size_t index = 0; index < count; ++index) {
    plan.passes.push_back({take(x, index, size.x), take(y, index, size.y)});
  }
}

std::span<const AxisFilter> as_list(const std::optional<AxisFilter>& filter) {
  return filter ? std::span<const AxisFilter>(&*filter, 1) : std::span<const AxisFilter>();
}

}  // namespace

Plan join_axes(const AxisPlan& x, const AxisPlan& y) {
  Plan plan;
  PerAxis<int> size{x.length, y.length};
  pair_up(x.down, y.down, false, size, plan);
  pair_up(as_list(x.middle), as_list(y.middle), false, size, plan);
  pair_up(x.up, y.up, true, size, plan);
  if (plan.passes.empty())
    plan.passes.push_back({AxisFilter::identity(x.length), AxisFilter::identity(y.length)});
  return plan;
}

AxisFilter convolution_filter(std::span<const double> kernel, int length, Edge edge) {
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

Range source_range(const AxisFilter& filter, Range outputs) {
  const Range support = filter.support(outputs);
  if (support.first >= 0 && support.last <= filter.input_length) return support;
  Range inputs{filter.input_length, 0};
  for (int position = support.first; position < support.last; ++position) {
    const int source = source_index(position, filter.input_length, filter.edge);
    if (source >= 0) inputs = {std::min(inputs.first, source), std::max(inputs.last, source + 1)};
  }
  return inputs;
}

AxisFilter fold_long_kernels(AxisFilter filter) {
  const int length = filter.input_length;
  if (filter.taps <= length) return filter;
  std::vector<double> folded(static_cast<std::size_t>(filter.output_length) * length);
  for (int output = 0; output < filter.output_length; ++output) {
    int position = filter.start(output);
    for (const float weight : filter.kernel(output)) {
      const int source = source_index(position++, length, filter.edge);
      if (source >= 0) folded[static_cast<std::size_t>(output) * length + source] += weight;
    }
  }
  filter.stride = 0;
  filter.taps = length;
  filter.starts.assign(filter.output_length, 0);
  filter.weights.assign(folded.begin(), folded.end());
  return filter;
}

}  // namespace pyrblur
