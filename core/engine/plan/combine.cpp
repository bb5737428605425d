#include "core/engine/plan/combine.h"

#include <algorithm>

#include "core/engine/plan/axis.h"

namespace pyrblur {
namespace {

Range inputs_of(const AxisFilter& filter, Range outputs) {
  const Range inputs = source_range(filter, outputs);
  return filter.edge == Edge::wrap && inputs != filter.support(outputs) ? Range{0, filter.input_length}
                                                                        : inputs;
}

// Restricts a filter to `range` of its outputs, and turns that into the range of inputs that they read. An
// edge rule holds for the cut input too, because the cut is at a border wherever the filter reads past one.
AxisFilter restrict_to(const AxisFilter& filter, Range& range) {
  const Range inputs = inputs_of(filter, range);

  AxisFilter cut{inputs.size(), range.size(), filter.edge, filter.stride, filter.taps, {}, {}};
  for (int output = range.first; output < range.first + std::min(filter.phases(), range.size()); ++output) {
    const std::span<const float> kernel = filter.kernel(output);
    cut.starts.push_back(filter.start(output) - inputs.first);
    cut.weights.insert(cut.weights.end(), kernel.begin(), kernel.end());
  }
  range = inputs;
  return cut;
}

// Returns the filter that does `first` and then `second`.
AxisFilter composed(const AxisFilter& first, const AxisFilter& second) {
  if (first.is_identity()) return second;
  if (second.is_identity()) return first;
  const int outputs = second.output_length;
  const auto support_of = [&](int output) {
    return first.support(source_range(second, {output, output + 1}));
  };

  AxisFilter filter{first.input_length,        outputs, first.edge, first.input_length, 1,
                    std::vector<int>(outputs), {}};
  // The loop runs backwards, because a mirrored border can make an output start after the next one.
  for (int output = outputs - 1; output >= 0; --output) {
    const Range support = support_of(output);
    filter.starts[output] =
        output + 1 < outputs ? std::min(support.first, filter.starts[output + 1]) : support.first;
    filter.taps = std::max(filter.taps, support.last - filter.starts[output]);
  }
  std::vector<double> sums;
  for (int output = 0; output < outputs; ++output) {
    sums.assign(filter.taps, 0);
    int position = second.start(output);
    for (const double weight : second.kernel(output)) {
      const int between = source_index(position++, second.input_length, second.edge);
      int tap = first.start(between) - filter.starts[output];
      for (const float share : first.kernel(between)) sums[tap++] += weight * share;
    }
    filter.weights.insert(filter.weights.end(), sums.begin(), sums.end());
  }
  return fold_long_kernels(std::move(filter));
}

bool can_absorb(const Pass& first, const Pass& second) {
  const auto never_grows = [](const AxisFilter& filter) {
    return filter.is_identity() || (filter.output_length < filter.input_length && filter.edge != Edge::zero);
  };
  return first.keep == 0 && second.keep == 0 && never_grows(second.x) && never_grows(second.y);
}

}  // namespace

bool can_crop(const Plan& plan) {
  return std::all_of(plan.passes.begin(), plan.passes.end(), [](const Pass& pass) { return pass.keep == 0; });
}

Plan cropped(const Plan& plan, PerAxis<Range>& area) {
  Plan cut{.band_rows = plan.band_rows};
  for (auto pass = plan.passes.rbegin(); pass != plan.passes.rend(); ++pass)
    cut.passes.insert(cut.passes.begin(), {restrict_to(pass->x, area.x), restrict_to(pass->y, area.y)});
  return cut;
}

Range rows_read(const Plan& plan, Range rows) {
  for (auto pass = plan.passes.rbegin(); pass != plan.passes.rend(); ++pass) rows = inputs_of(pass->y, rows);
  return rows;
}

Plan joined(Plan first, const Plan& second) {
  auto rest = second.passes.begin();
  if (Pass& last = first.passes.back(); can_absorb(last, *rest)) {
    last = {composed(last.x, rest->x), composed(last.y, rest->y)};
    ++rest;
  }
  first.passes.insert(first.passes.end(), rest, second.passes.end());
  first.direct = false;
  return first;
}

}  // namespace pyrblur
