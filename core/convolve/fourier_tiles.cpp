#include "core/convolve/fourier_tiles.h"

#include <atomic>
#include <bit>
#include <cmath>

#include "core/parallel.h"

namespace pyrblur {
namespace {

// Rounding errors stay below a few epsilons of the product of the samples' and the kernel's norms. In floats,
// each result must be this many times larger.
constexpr double kFloatNoise = 4 * FLT_EPSILON;
constexpr double kFloatMargin = 200;
// In doubles, a result below the noise is 0: black stays black, and light never turns negative.
constexpr double kDoubleNoise = 32 * DBL_EPSILON;
// Samples smaller than this share of the largest would drown even in that, so they get transforms of their
// own.
constexpr float kSafeRange = 0x1p-33F;

// All threads work on a large tile together.
bool is_shared(PerAxis<int> size) { return TilePair<float>::bytes(size) > (std::size_t{3} << 20); }
int workers_for(PerAxis<int> size) { return is_shared(size) ? 1 : thread_count(); }

// The largest size of a sample that is at most `limit`. Sizes compare as their bits do.
float largest_up_to(const PairSamples& samples, float limit) {
  const auto top = std::bit_cast<std::int32_t>(limit);
  std::int32_t most = 0;
  for (const ConstView& image : {samples.left, samples.right}) {
    for (int y = 0; y < image.shape.height; ++y) {
      for (int x = 0; x < image.shape.width; ++x) {
        const std::int32_t bits = std::bit_cast<std::int32_t>(image.pixel(x, y)[samples.channel]) & INT32_MAX;
        most = std::max(most, bits <= top ? bits : 0);
      }
    }
  }
  return std::bit_cast<float>(most);
}

template <class Sample>
BasicView<Sample> columns_of(BasicView<Sample> image, int first, int count) {
  first = std::min(first, image.shape.width);
  return image.crop({first, std::min(first + count, image.shape.width)}, {0, image.shape.height});
}

}  // namespace

PerAxis<int> FourierTiles::best_size(Shape kernel, PerAxis<int> picture) {
  // In steps of a transform: what moving a sample costs, and what more it costs from outside the cache.
  constexpr double kMoving = 16;
  constexpr double kMissing = 10;
  const int tallest = std::min(picture.y + kernel.height - 1,
                               std::max(kernel.height * 13 / 4, std::min(8 * kernel.height, 768)));
  const int widest = std::min(ceil_div(picture.x, 2) + kernel.width - 1, 8 * kernel.width + 256);
  PerAxis<int> best;
  double least = INFINITY;
  for (const int height : fft::lengths_up_to(tallest)) {
    for (const int width : fft::lengths_up_to(widest)) {
      if (width < kernel.width || height < kernel.height) continue;
      const double samples = 1.0 * width * height;
      const double pairs = 1.0 * ceil_div(picture.x, 2 * (width - kernel.width + 1)) *
                           ceil_div(picture.y, height - kernel.height + 1);
      const bool misses = TilePair<float>::bytes({width, height}) > (700 << 10);
      const double cost = pairs * samples * (std::log2(samples) + kMoving + (misses ? kMissing : 0));
      if (cost < least) best = {width, height};
      least = std::min(least, cost);
    }
  }
  return best;
}

std::size_t FourierTiles::bytes(PerAxis<int> size, int kernel_channels) {
  return (kernel_channels + workers_for(size)) *
             (TilePair<float>::bytes(size) + TilePair<double>::bytes(size)) +
         thread_count() * sizeof(fft::Lanes<float>) * size.x;
}

FourierTiles::FourierTiles(const Kernel& kernel, PerAxis<int> size)
    : kernel_(kernel), size_(size), wrapped_{kernel.weights.width() - 1, kernel.weights.height() - 1} {
  floats_.workers.resize(workers_for(size));
  doubles_.workers.resize(workers_for(size));
  if (kernel.has_negative_weights()) return;
  for (int channel = 0; channel < kernel.weights.channels(); ++channel) sums_.push_back(kernel.sum(channel));
}

template <class Real>
TilePair<Real>& FourierTiles::prepare(Tools<Real>& tools, int worker) {
  std::call_once(tools.has_spectra, [&] {
    const Image& weights = kernel_.weights;
    for (int channel = 0; channel < weights.channels(); ++channel) {
      TilePair<Real>& spectrum = tools.spectra.emplace_back(size_, is_shared(size_));
      tools.norms.push_back(spectrum.load({weights, columns_of(weights.view(), 0, 0), channel}));
      spectrum.transform_columns();
    }
  });
  std::optional<TilePair<Real>>& own = tools.workers[worker];
  return own ? *own : own.emplace(size_, is_shared(size_));
}

bool FourierTiles::try_floats(const Task& task) {
  if (sums_.empty()) return false;
  TilePair<float>& pair = prepare(floats_, task.worker);
  const Norms norms = pair.load(task.samples);
  const double scale = std::min(norms.euclidean * floats_.norms[task.kernel_channel].euclidean,
                                norms.largest * sums_[task.kernel_channel]);
  // Squares and sums must stay within a float's range.
  for (const double size : {norms.largest, floats_.norms[task.kernel_channel].largest}) {
    if (size > 1e12 || (size > 0 && size < 1e-12)) return false;
  }
  pair.filter_columns(floats_.spectra[task.kernel_channel]);
  return pair.unload(wrapped_, 0, false, task.samples.channel, task.left, task.right) >=
         kFloatMargin * kFloatNoise * scale;
}

void FourierTiles::use_doubles(Task task) {
  TilePair<double>& pair = prepare(doubles_, task.worker);
  PairSamples& samples = task.samples;
  samples.most = largest_up_to(samples, FLT_MAX);
  for (bool adds = false; !adds || samples.most >= FLT_MIN; adds = true) {
    samples.least = samples.most * kSafeRange;
    const double noise =
        kDoubleNoise * pair.load(samples).euclidean * doubles_.norms[task.kernel_channel].euclidean;
    pair.filter_columns(doubles_.spectra[task.kernel_channel]);
    pair.unload(wrapped_, noise, adds, samples.channel, task.left, task.right);
    samples.most = largest_up_to(samples, samples.least);
  }
}

void FourierTiles::convolve(ConstView padded, std::span<const int> kernel_channels, View output) {
  const int step = size_.x - wrapped_.x;
  std::atomic<int> next = 0;
  parallel_for(static_cast<int>(floats_.workers.size()), [&](int worker) {
    for (int x = next.fetch_add(2 * step); x < output.shape.width; x = next.fetch_add(2 * step)) {
      for (int channel = 0; channel < output.shape.channels; ++channel) {
        const Task task{{columns_of(padded, x, size_.x), columns_of(padded, x + step, size_.x), channel},
                        kernel_channels.empty() ? 0 : kernel_channels[channel],
                        columns_of(output, x, step),
                        columns_of(output, x + step, step),
                        worker};
        if (!try_floats(task)) use_doubles(task);
      }
    }
  });
}

}  // namespace pyrblur
