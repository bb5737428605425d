#include "core/ops/convolve/convolution.h"

#include <fmt/format.h>

#include <cfloat>
#include <cmath>
#include <map>

#include "core/engine/cpu/kernels.h"
#include "core/ops/convolve/fourier_tiles.h"
#include "core/ops/convolve/padded_bands.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

struct KernelTap {
  int x;
  int y;
  float weight;
};

// Returns the nonzero taps. It stops after kMostDirectTaps + 1, which is enough to tell that there are too
// many.
std::vector<KernelTap> direct_taps(const Image& weights) {
  std::vector<KernelTap> taps;
  for (int y = 0; y < weights.height(); ++y) {
    for (int x = 0; x < weights.width() && taps.size() <= kMostDirectTaps; ++x) {
      if (weights.row(y)[x] != 0) taps.push_back({x, y, weights.row(y)[x]});
    }
  }
  return taps;
}

// An AxisFilter gathers light where a Kernel spreads it, so the weights are reversed.
AxisFilter gathering(std::vector<float> weights, int centre, int length, Edge edge) {
  const int taps = static_cast<int>(weights.size());
  std::reverse(weights.begin(), weights.end());
  return {length, length, edge, 1, taps, {centre - taps + 1}, std::move(weights)};
}

// Returns a plan if the kernel is the product of a row and a column. Even the faintest weight must be close
// to that product in relative terms, because a sun makes it visible.
std::optional<Plan> separated(const Kernel& kernel, PerAxis<int> size, PerAxis<Edge> edge) {
  constexpr double kTolerance = 1e-5;
  const Image& weights = kernel.weights;
  if (weights.width() + weights.height() > kMostSeparableTaps) return std::nullopt;
  KernelTap peak{};
  for (int y = 0; y < weights.height(); ++y) {
    for (int x = 0; x < weights.width(); ++x) {
      if (std::abs(weights.row(y)[x]) > std::abs(peak.weight)) peak = {x, y, weights.row(y)[x]};
    }
  }
  if (peak.weight == 0) return std::nullopt;

  std::vector<float> across(weights.row(peak.y), weights.row(peak.y) + weights.width());
  double total = 0;
  for (const float weight : across) total += std::abs(weight);
  for (float& weight : across) weight = static_cast<float>(weight / total);
  std::vector<float> down(weights.height());
  for (int y = 0; y < weights.height(); ++y) {
    down[y] = weights.row(y)[peak.x] / across[peak.x];
    for (int x = 0; x < weights.width(); ++x) {
      const double weight = weights.row(y)[x];
      if (std::abs(weight - 1.0 * across[x] * down[y]) > kTolerance * std::abs(weight) + FLT_MIN)
        return std::nullopt;
    }
  }
  return Plan{{{gathering(across, kernel.centre.x, size.x, edge.x),
                gathering(down, kernel.centre.y, size.y, edge.y)}}};
}

// Rows are made in pairs, so that a sample which has been fetched serves both.
struct RowBlock {
  static constexpr int kRows = 2;
  // Each input's position in the padded band is relative to the block's first pixel.
  std::vector<PerAxis<int>> inputs;
  // Each input has one weight for each row of the block.
  std::vector<float> weights;

  RowBlock(const std::vector<KernelTap>& taps, Shape kernel, int rows) {
    std::map<std::pair<int, int>, std::array<float, kRows>> uses;
    for (const KernelTap& tap : taps) {
      for (int row = 0; row < rows; ++row)
        uses[{row + kernel.height - 1 - tap.y, kernel.width - 1 - tap.x}][row] = tap.weight;
    }
    for (const auto& [place, own] : uses) {
      inputs.push_back({place.second, place.first});
      weights.insert(weights.end(), own.begin(), own.begin() + rows);
    }
  }
};

void convolve_directly(ConstView padded, const std::vector<KernelTap>& taps, Shape kernel,
                       std::span<float* const> output) {
  const int height = static_cast<int>(output.size());
  const RowBlock full(taps, kernel, RowBlock::kRows);
  const RowBlock last(taps, kernel, height % RowBlock::kRows);
  parallel_for(ceil_div(height, RowBlock::kRows), [&](int index) {
    const int top = index * RowBlock::kRows;
    const int rows = std::min(RowBlock::kRows, height - top);
    const RowBlock& block = rows == RowBlock::kRows ? full : last;
    std::vector<const float*> inputs(block.inputs.size());
    std::transform(block.inputs.begin(), block.inputs.end(), inputs.begin(),
                   [&](PerAxis<int> place) { return padded.pixel(place.x, top + place.y); });
    cpu::mix_rows(inputs, block.weights.data(), output.subspan(top, rows),
                  static_cast<std::size_t>(padded.shape.width - kernel.width + 1) * padded.shape.channels,
                  cpu::Store::replace);
  });
}

Work direct_work(const PaddedBands& bands, const std::vector<KernelTap>& taps) {
  const auto start = [=](RowSource& source, RowSink& sink) {
    const auto copy = std::make_shared<Image>(bands.padded_shape(source.shape().channels));
    return bands.start(source, sink, [=](RowSource& padded, std::span<float* const> output) {
      ViewSink into(copy->view());
      copy_rows(padded, into);
      convolve_directly(*copy, taps, bands.kernel, output);
    });
  };
  const auto cost = [=](int channels) {
    Cost total = bands.cost(channels);
    total.bytes += bands.padded_shape(channels).float_bytes();
    return total;
  };
  return {nullptr, start, cost};
}

Work fourier_work(const PaddedBands& bands, const std::shared_ptr<const Kernel>& kernel, PerAxis<int> tile,
                  const std::vector<int>& kernel_channels) {
  const auto start = [=](RowSource& source, RowSink& sink) {
    const auto tiles = std::make_shared<FourierTiles>(
        *kernel, tile, kernel_channels.empty() ? std::vector<int>(source.shape().channels) : kernel_channels);
    return bands.start(source, sink, [=](RowSource& padded, std::span<float* const> output) {
      tiles->convolve(padded, output);
    });
  };
  const auto cost = [=](int channels) {
    Cost total = bands.cost(channels);
    total.bytes += FourierTiles::bytes(tile, channels, bands.kernel.channels) + bands.kernel.float_bytes();
    return total;
  };
  return {nullptr, start, cost};
}

}  // namespace

Convolution plan_convolution(Backend& backend, const Kernel& kernel, PerAxis<int> size, PerAxis<Edge> edge,
                             const std::vector<int>& kernel_channels) {
  const auto own = std::make_shared<const Kernel>(fitted(kernel, size, edge));
  const Shape shape = own->weights.shape();
  PaddedBands bands{size, edge, shape, own->centre};
  if (shape.channels == 1) {
    if (std::optional<Plan> plan = separated(*own, size, edge))
      return {Work::of_plan(backend, *std::move(plan)),
              fmt::format("separable, with {} and {} taps", shape.width, shape.height)};
    if (const std::vector<KernelTap> taps = direct_taps(own->weights);
        !taps.empty() && taps.size() <= kMostDirectTaps) {
      bands.rows = std::max(64, 2 * shape.height);
      return {direct_work(bands, taps), fmt::format("direct, with {} taps", taps.size())};
    }
  }
  const PerAxis<int> tile = FourierTiles::best_size(shape, size);
  bands.rows = tile.y - shape.height + 1;
  return {fourier_work(bands, own, tile, kernel_channels),
          fmt::format("Fourier tiles of {}x{}", tile.x, tile.y)};
}

}  // namespace pyrblur
