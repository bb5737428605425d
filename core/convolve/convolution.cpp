#include "core/convolve/convolution.h"

#include <fmt/core.h>

#include <cfloat>
#include <cmath>

#include "core/convolve/fourier_tiles.h"
#include "core/convolve/padded_bands.h"
#include "core/cpu/kernels.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

struct KernelTap {
  int x;
  int y;
  float weight;
};

// Those that are not 0, and no more than one too many.
std::vector<KernelTap> direct_taps(const Image& weights) {
  std::vector<KernelTap> taps;
  for (int y = 0; y < weights.height(); ++y) {
    for (int x = 0; x < weights.width() && taps.size() <= kMostDirectTaps; ++x) {
      if (weights.row(y)[x] != 0) taps.push_back({x, y, weights.row(y)[x]});
    }
  }
  return taps;
}

// A step gathers where a kernel spreads, so its weights run the other way.
Step gathering(std::vector<float> weights, int centre, int length, Edge edge) {
  const int taps = static_cast<int>(weights.size());
  std::reverse(weights.begin(), weights.end());
  return {length, length, edge, 1, taps, {centre - taps + 1}, std::move(weights)};
}

// Each weight must be near the product, however faint it is, because a sun shows the faintest.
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

Work direct_work(const PaddedBands& bands, const std::vector<KernelTap>& taps) {
  const auto convolve = [taps, kernel = bands.kernel](ConstView padded, View output) {
    std::vector<float> weights(taps.size());
    std::transform(taps.begin(), taps.end(), weights.begin(),
                   [](const KernelTap& tap) { return tap.weight; });
    for_each_row(output.shape, [&](int y) {
      std::vector<const float*> inputs(taps.size());
      std::transform(taps.begin(), taps.end(), inputs.begin(), [&](const KernelTap& tap) {
        return padded.pixel(kernel.width - 1 - tap.x, y + kernel.height - 1 - tap.y);
      });
      float* const row = output.row(y);
      cpu::mix_rows(inputs, weights.data(), {&row, 1}, output.shape.row_samples(), cpu::Store::replace);
    });
  };
  return {nullptr, [=](RowSource& source, RowSink& sink) { return bands.start(source, sink, convolve); },
          [=](int channels) { return bands.cost(channels); }};
}

Work fourier_work(const PaddedBands& bands, const std::shared_ptr<const Kernel>& kernel, PerAxis<int> tile,
                  const std::vector<int>& kernel_channels) {
  const auto start = [=](RowSource& source, RowSink& sink) {
    const auto tiles = std::make_shared<FourierTiles>(*kernel, tile);
    return bands.start(source, sink, [=](ConstView padded, View output) {
      tiles->convolve(padded, kernel_channels, output);
    });
  };
  const auto cost = [=](int channels) {
    Cost total = bands.cost(channels);
    total.bytes += FourierTiles::bytes(tile, bands.kernel.channels) + bands.kernel.float_bytes();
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
