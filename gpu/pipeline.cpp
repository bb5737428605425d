#include "gpu/pipeline.h"

#include <algorithm>
#include <bit>

#include "gpu/merged_taps.h"

namespace pyrblur::gpu {
namespace {

// Mesa's software rasteriser silently ends a shader's loops after 65535 rounds in all.
constexpr int kMaxTaps = 1 << 15;
// Tables have 1024 entries to a row, and every device has textures of 1024 rows.
constexpr std::size_t kMaxTableEntries = std::size_t{1} << 20;

std::size_t texture_bytes(Size size) { return 4 * sizeof(float) * size.x * size.y; }

bool table_fits(const AxisFilter& filter) {
  return filter.taps <= kMaxTaps && filter.starts.size() + filter.weights.size() <= kMaxTableEntries;
}

bool table_fits(const Draw& draw) {
  if (const auto* table = std::get_if<TableDraw>(&draw.work)) return table_fits(table->filter);
  if (const auto* cached = std::get_if<CachedDraw>(&draw.work)) return table_fits(cached->filter);
  return true;  // merged taps are fewer than the side of their padded input
}

Size resized(Size size, Axis axis, int length) {
  (axis == Axis::x ? size.x : size.y) = length;
  return size;
}

bool add_lookups(const Pass& pass, std::vector<Draw>& draws) {
  std::vector<AxisLookups> x = lookup_chain(pass.x);
  std::vector<AxisLookups> y = lookup_chain(pass.y);
  if (x.empty() || y.empty()) return false;
  const std::size_t count = std::max(x.size(), y.size());
  x.resize(count, AxisLookups::shifted(0, pass.x.output_length));
  y.resize(count, AxisLookups::shifted(0, pass.y.output_length));
  for (std::size_t i = 0; i < count; ++i) {
    draws.push_back({{x[i].length, y[i].length}, LookupDraw{{x[i], y[i]}, {pass.x.edge, pass.y.edge}}});
  }
  return true;
}

void add_merged(Axis axis, const AxisFilter& filter, Size output, std::vector<Draw>& draws) {
  // Even a lookup at a texel's centre reads the next texel, so both axes get a spare one.
  PerAxis<AxisLookups> padding{AxisLookups::shifted(0, output.x + 1), AxisLookups::shifted(0, output.y + 1)};
  (axis == Axis::x ? padding.x : padding.y) =
      AxisLookups::shifted(filter.start(0), filter.output_length + filter.taps);
  draws.push_back({{padding.x.length, padding.y.length}, LookupDraw{padding, {filter.edge, filter.edge}}});
  draws.push_back({output, MergedDraw{axis, merged_lookups(filter.kernel(0))}});
}

void add_axis_draws(const Pass& pass, bool direct, const Limits& limits, std::vector<Draw>& draws) {
  Size size{pass.x.input_length, pass.y.input_length};
  const auto add = [&](Axis axis) {
    const AxisFilter& filter = axis == Axis::x ? pass.x : pass.y;
    size = resized(size, axis, filter.output_length);
    const bool convolves = direct && pass.keep == 0 && filter.is_convolution() && filter.taps > 1;
    if (convolves && limits.compute) {
      draws.push_back({size, CachedDraw{axis, filter}});
    } else if (convolves && limits.linear_filtering) {
      add_merged(axis, filter, size, draws);
    } else {
      draws.push_back({size, TableDraw{axis, filter}});
    }
  };
  if (pass.y.is_identity()) return add(Axis::x);
  if (pass.x.is_identity()) return add(Axis::y);

  const bool x_first = taps_in_order(pass.x, pass.y) <= taps_in_order(pass.y, pass.x);
  add(x_first ? Axis::x : Axis::y);
  add(x_first ? Axis::y : Axis::x);
}

}  // namespace

double taps_in_order(const AxisFilter& first, const AxisFilter& second) {
  const double lines = first.output_length;
  return lines * second.input_length * first.taps + lines * second.output_length * second.taps;
}

Size Pipeline::storage(std::size_t index) const {
  const Size size = index == 0 ? input : draws[index - 1].size;
  const bool interpolated = index < draws.size() && (std::holds_alternative<LookupDraw>(draws[index].work) ||
                                                     std::holds_alternative<MergedDraw>(draws[index].work));
  if (!interpolated || rectangle_textures) return size;
  // Without rectangle textures, lookups divide their position by the texture's size, which is exact only for
  // a power of two.
  const auto round_up = [](int side) { return static_cast<int>(std::bit_ceil(static_cast<unsigned>(side))); };
  return {round_up(size.x), round_up(size.y)};
}

std::size_t Pipeline::peak_bytes() const {
  std::size_t peak = 0;
  std::size_t pass_input = 0;
  for (std::size_t i = 0; i < draws.size(); ++i) {
    const std::size_t source = texture_bytes(storage(i));
    const std::size_t held = draws[i].starts_pass ? 0 : pass_input;
    if (draws[i].starts_pass) pass_input = source;
    peak = std::max(peak, held + source + texture_bytes(storage(i + 1)));
  }
  return peak;
}

std::size_t Pipeline::staging_bytes(int channels) const {
  const auto bytes = [&](Size size) { return Shape{size.x, size.y, channels}.float_bytes(); };
  return bytes(input) + bytes(draws.back().size);
}

bool Pipeline::fits(const Limits& limits) const {
  for (std::size_t i = 0; i <= draws.size(); ++i) {
    const Size size = storage(i);
    if (std::max(size.x, size.y) > limits.max_side) return false;
  }
  return peak_bytes() <= limits.memory &&
         std::all_of(draws.begin(), draws.end(), [](const Draw& draw) { return table_fits(draw); });
}

Pipeline lower(std::span<const Pass> passes, bool direct, const Limits& limits) {
  Pipeline pipeline{.input = {passes.front().x.input_length, passes.front().y.input_length},
                    .fetches_per_draw = limits.fetches_per_draw,
                    .rectangle_textures = limits.rectangle_textures};
  std::vector<Draw>& draws = pipeline.draws;
  for (const Pass& pass : passes) {
    const std::size_t first = draws.size();
    if (!limits.linear_filtering || !add_lookups(pass, draws)) add_axis_draws(pass, direct, limits, draws);
    draws[first].starts_pass = true;
    draws.back().keep = {pass.keep, pass.keep_offset, {pass.x.edge, pass.y.edge}};
  }
  return pipeline;
}

}  // namespace pyrblur::gpu
