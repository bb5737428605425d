#include "gpu/tiler.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/parallel.h"
#include "gpu/staging.h"
#include "gpu/window.h"

namespace pyrblur::gpu {
namespace {

// A device that cannot spare this much is broken rather than full.
constexpr std::size_t kLeastMemory = std::size_t{1} << 18;
constexpr const char* kNoTileFits = "the device cannot hold even the smallest tile";

std::pair<Range, Range> halves(Range range) {
  const int middle = range.first + range.size() / 2;
  return {{range.first, middle}, {middle, range.last}};
}

AxisFilter shift(const AxisFilter& like, int offset, float weight) {
  return {like.input_length, like.output_length, like.edge, 1, 1, {offset}, {weight}};
}

void add_to(View sum, ConstView term) {
  for_each_row(sum.shape, [&](int y) {
    std::transform(term.row(y), term.row(y) + sum.shape.row_samples(), sum.row(y), sum.row(y), std::plus{});
  });
}

}  // namespace

void Tiler::run(const Plan& plan, ConstView input, View output) {
  Image level;
  std::span<const Pass> rest(plan.passes);
  while (!rest.empty()) {
    std::size_t count = rest.size();
    Pipeline pipeline = lower(rest, plan.direct, limits_);
    while (count > 1 && !pipeline.fits(limits_)) pipeline = lower(rest.first(--count), plan.direct, limits_);

    Image next = count < rest.size() ? Image(rest[count - 1].output_shape(input.shape.channels)) : Image();
    const View target = next.empty() ? output : next.view();
    if (!try_run(pipeline, input, target)) {
      if (count > 1) continue;  // the device ran out of memory, so fewer passes fit now
      tile_pass(rest.front(), plan.direct, input, target);
    }
    level = std::move(next);
    input = level;
    rest = rest.subspan(count);
  }
}

std::size_t Tiler::host_bytes(const Plan& plan, int channels) const {
  // A software device's textures are host memory too.
  const bool software = device_.info().software;
  const Pipeline whole = lower(plan.passes, plan.direct, limits_);
  if (whole.fits(limits_))
    return whole.staging_bytes(std::min(channels, kMostChannels)) + (software ? whole.peak_bytes() : 0);

  std::size_t levels = 0;
  for (const Pass& pass : plan.passes) {
    const auto bytes = [&](int width, int height) { return Shape{width, height, channels}.float_bytes(); };
    const std::size_t before =
        &pass == &plan.passes.front() ? 0 : bytes(pass.x.input_length, pass.y.input_length);
    const std::size_t between = takes_axes_apart(pass) ? bytes(pass.x.output_length, pass.y.input_length) : 0;
    const std::size_t after = &pass == &plan.passes.back() ? 0 : pass.output_shape(channels).float_bytes();
    levels = std::max(levels, before + between + after);
  }
  // A tile's window and its sum take on the host what its textures of four channels take on the device, and
  // so do its staging buffers.
  const std::size_t tile = std::min(limits_.memory, whole.peak_bytes());
  return levels + tile / 4 * channels + tile + (software ? tile : 0);
}

bool Tiler::try_run(const Pipeline& pipeline, ConstView input, View output) {
  if (!pipeline.fits(limits_)) return false;
  try {
    run_on_views(device_, pipeline, input, output);
    return true;
  } catch (const OutOfDeviceMemory&) {
    limits_.memory = pipeline.peak_bytes() / 2;
    if (limits_.memory < kLeastMemory) throw;
    return false;
  }
}

// With wide kernels on both axes, most of a tile would be margin.
bool Tiler::takes_axes_apart(const Pass& pass) const {
  constexpr int kWideKernel = 128;
  return std::min(pass.x.taps, pass.y.taps) > std::min(kWideKernel, limits_.max_side / 4);
}

void Tiler::tile_pass(const Pass& pass, bool direct, ConstView input, View output) {
  if (takes_axes_apart(pass)) {
    Image between({pass.x.output_length, input.shape.height, input.shape.channels});
    tile({pass.x, AxisFilter::identity(between.height()), direct, input, between.view()}, Store::replace);
    tile({AxisFilter::identity(between.width()), pass.y, direct, between, output}, Store::replace);
  } else {
    tile({pass.x, pass.y, direct, input, output}, Store::replace);
  }
  if (pass.keep != 0) {
    tile({shift(pass.x, pass.keep_offset.x, pass.keep), shift(pass.y, pass.keep_offset.y, 1), false, input,
          output},
         Store::add);
  }
}

void Tiler::tile(const Job& job, Store store) {
  const auto all = [](const AxisFilter& filter) { return Part{{0, filter.output_length}, {0, filter.taps}}; };
  tile(job, all(job.x), all(job.y), store);
}

// Halves the longer side until the tile fits. Where that side is mostly kernel, halves the kernel instead and
// adds the two results.
void Tiler::tile(const Job& job, Part x, Part y, Store store) {
  if (try_tile(job, x, y, store)) return;

  const auto side = [](const AxisFilter& filter, Part part) {
    return std::max(window_of(filter, part.outputs, part.taps).size(), part.outputs.size());
  };
  const bool along_x = side(job.x, x) >= side(job.y, y);
  Part& part = along_x ? x : y;
  const int longer = side(along_x ? job.x : job.y, part);
  if (longer == 1) throw DeviceError(kNoTileFits);

  const bool split_kernel = longer < 2 * part.taps.size();
  Range& range = split_kernel ? part.taps : part.outputs;
  const auto [first, second] = halves(range);
  range = first;
  tile(job, x, y, store);
  range = second;
  tile(job, x, y, split_kernel ? Store::add : store);
}

bool Tiler::try_tile(const Job& job, Part x, Part y, Store store) {
  const Pass pass{cropped(job.x, x.outputs, x.taps), cropped(job.y, y.outputs, y.taps)};
  const Pipeline pipeline = lower({&pass, 1}, job.direct, limits_);
  if (!pipeline.fits(limits_)) return false;

  Image copy;
  const ConstView window = read_window(job.input, window_of(job.x, x.outputs, x.taps),
                                       window_of(job.y, y.outputs, y.taps), {job.x.edge, job.y.edge}, copy);
  const View target = job.output.crop(x.outputs, y.outputs);
  if (store == Store::replace) return try_run(pipeline, window, target);

  Image term(target.shape);
  if (!try_run(pipeline, window, term.view())) return false;
  add_to(target, term);
  return true;
}

void Tiler::sample_disc(const DiscPlan& plan, ConstView level, View output) {
  tile_disc(plan, level, output, {0, plan.width}, {0, plan.height});
}

void Tiler::tile_disc(const DiscPlan& plan, ConstView level, View output, Range columns, Range rows) {
  const PerAxis<Range> window = disc_window(plan, level.shape, columns, rows);
  const DiscDraw disc{&plan, {columns.first, rows.first}, {window.x.first, window.y.first}};
  const Pipeline pipeline{{window.x.size(), window.y.size()},
                          {{{columns.size(), rows.size()}, disc, true}},
                          limits_.fetches_per_draw};
  if (try_run(pipeline, level.crop(window.x, window.y), output.crop(columns, rows))) return;

  Range& longer = columns.size() >= rows.size() ? columns : rows;
  if (longer.size() == 1) throw DeviceError(kNoTileFits);
  const auto [first, second] = halves(longer);
  for (const Range half : {first, second}) {
    longer = half;
    tile_disc(plan, level, output, columns, rows);
  }
}

}  // namespace pyrblur::gpu
