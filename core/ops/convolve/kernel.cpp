#include "core/ops/convolve/kernel.h"

#include <cmath>

#include "core/image/orientation.h"

namespace pyrblur {
namespace {

// Returns the offset nearest to 0 that reads the same pixels. With a clamp or zero edge, all offsets from
// `length` on are equivalent.
int folded(int offset, int length, Edge edge) {
  if (!is_periodic(edge)) return std::clamp(offset, -length, length);
  const int period = edge == Edge::mirror ? 2 * length : length;
  return floor_mod(offset + period / 2, period) - period / 2;
}

std::vector<int> folded_offsets(int count, int centre, int length, Edge edge) {
  std::vector<int> offsets(count);
  for (int at = 0; at < count; ++at) offsets[at] = folded(at - centre, length, edge);
  return offsets;
}

void for_each_weight(const Image& weights, const auto& visit) {
  for (int y = 0; y < weights.height(); ++y) {
    const float* weight = weights.row(y);
    for (int x = 0; x < weights.width(); ++x) {
      for (int channel = 0; channel < weights.channels(); ++channel, ++weight) {
        if (*weight != 0) visit(x, y, channel, *weight);
      }
    }
  }
}

}  // namespace

PerAxis<int> Kernel::radius() const {
  return {std::max(centre.x, weights.width() - 1 - centre.x),
          std::max(centre.y, weights.height() - 1 - centre.y)};
}

bool has_negative_weights(const std::vector<WeightSums>& channels) {
  return std::any_of(channels.begin(), channels.end(),
                     [](WeightSums sums) { return sums.weights < sums.magnitudes; });
}

std::vector<WeightSums> Kernel::sums() const {
  std::vector<WeightSums> channels(weights.channels());
  for (int channel = 0; channel < weights.channels(); ++channel) {
    WeightSums sums;
    for (int y = 0; y < weights.height(); ++y) {
      for (int x = 0; x < weights.width(); ++x) {
        const float weight = weights.pixel(x, y)[channel];
        sums = {sums.weights + weight, sums.magnitudes + std::abs(weight)};
      }
    }
    channels[channel] = sums;
  }
  return channels;
}

void normalise(Kernel& kernel) {
  Image& weights = kernel.weights;
  const std::vector<WeightSums> sums = kernel.sums();
  for (int channel = 0; channel < weights.channels(); ++channel) {
    const double scale = sums[channel].weights != 0 ? 1 / sums[channel].weights : 1;
    for (int y = 0; y < weights.height(); ++y) {
      for (int x = 0; x < weights.width(); ++x)
        weights.pixel(x, y)[channel] = static_cast<float>(scale * weights.pixel(x, y)[channel]);
    }
  }
}

Kernel to_stored_kernel(Kernel kernel, int orientation) {
  Image stored = reorient(std::move(kernel.weights), 1, orientation);
  const Window centre =
      to_stored_window({kernel.centre.x, kernel.centre.y, 1, 1}, stored.shape(), orientation);
  return {std::move(stored), {centre.x, centre.y}};
}

Kernel fitted(const Kernel& kernel, PerAxis<int> size, PerAxis<Edge> edge) {
  const Image& weights = kernel.weights;
  const std::vector<int> across = folded_offsets(weights.width(), kernel.centre.x, size.x, edge.x);
  const std::vector<int> down = folded_offsets(weights.height(), kernel.centre.y, size.y, edge.y);
  PerAxis<int> least;
  PerAxis<int> most;
  for_each_weight(weights, [&](int x, int y, int, float) {
    least = {std::min(least.x, across[x]), std::min(least.y, down[y])};
    most = {std::max(most.x, across[x]), std::max(most.y, down[y])};
  });

  const Shape shape{most.x - least.x + 1, most.y - least.y + 1, weights.channels()};
  const auto is_unfolded = [](const std::vector<int>& offsets, int centre) {
    return offsets.front() == -centre && std::adjacent_find(offsets.begin(), offsets.end(), [](int a, int b) {
                                           return b != a + 1;
                                         }) == offsets.end();
  };
  if (is_unfolded(across, kernel.centre.x) && is_unfolded(down, kernel.centre.y)) {
    return {Image::copy_of(weights.view().crop(shifted({least.x, most.x + 1}, kernel.centre.x),
                                               shifted({least.y, most.y + 1}, kernel.centre.y))),
            {-least.x, -least.y}};
  }

  // The sums are doubles, because millions of weights may fold onto one.
  std::vector<double> sums(shape.row_samples() * shape.height);
  for_each_weight(weights, [&](int x, int y, int channel, float weight) {
    sums[(down[y] - least.y) * shape.row_samples() + (across[x] - least.x) * shape.channels + channel] +=
        weight;
  });
  Kernel result{Image(shape), {-least.x, -least.y}};
  for (int y = 0; y < shape.height; ++y)
    std::copy_n(&sums[y * shape.row_samples()], shape.row_samples(), result.weights.row(y));
  return result;
}

}  // namespace pyrblur
