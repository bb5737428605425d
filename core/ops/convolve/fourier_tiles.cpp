#include "core/ops/convolve/fourier_tiles.h"

#include <atomic>
#include <cmath>
#include <utility>

#include "core/parallel.h"

namespace pyrblur {
namespace {

// Rounding errors stay below a few epsilons of the product of the samples' and the kernel's norms. In floats,
// each result must be this many times larger.
constexpr double kFloatNoise = 4 * FLT_EPSILON;
constexpr double kFloatMargin = 200;
// In doubles, a result below the noise is 0: black stays black, and light never turns negative.
constexpr double kDoubleNoise = 32 * DBL_EPSILON;
// Samples smaller than this share of the largest would be lost in the noise even of doubles, so they get
// transforms of their own.
constexpr float kSafeRange = 0x1p-33F;

constexpr int kMostChannelsTogether = 4;

// This one-off cost pays for fresh memory and for the kernel's own transform. It is counted for each sample
// of a tile, in steps of a transform.
constexpr double kCostOfStarting = 120;

// Returns the cost of moving one sample through a tile, as measured on RGB. It rises as a tile outgrows the
// caches, and grows likelier to need doubles.
double cost_of_moving(PerAxis<int> size) {
  const std::size_t kilobytes = TilePair<float>::bytes(size, 1) >> 10;
  return kilobytes < 200 ? 16 : kilobytes < 400 ? 22 : kilobytes < 3000 ? 36 : 80;
}

// Returns whether a tile is so large that all threads work on it together.
bool is_shared(PerAxis<int> size) { return TilePair<float>::bytes(size, 1) > (std::size_t{2} << 20); }
int workers_for(PerAxis<int> size) { return is_shared(size) ? 1 : thread_count(); }

}  // namespace

PerAxis<int> FourierTiles::best_size(Shape kernel, PerAxis<int> picture) {
  const int tallest = std::min(picture.y + kernel.height - 1,
                               std::max(kernel.height * 13 / 4, std::min(8 * kernel.height, 768)));
  const int widest = std::min(ceil_div(picture.x, 2) + kernel.width - 1, std::max(4 * kernel.width, 192));
  PerAxis<int> best;
  double least = INFINITY;
  for (const int height : fft::lengths_up_to(tallest)) {
    for (const int width : fft::lengths_up_to(widest)) {
      if (width < kernel.width || height < kernel.height) continue;
      const double samples = 1.0 * width * height;
      const double pairs = 1.0 * ceil_div(picture.x, 2 * (width - kernel.width + 1)) *
                           ceil_div(picture.y, height - kernel.height + 1);
      const double cost =
          samples * (kCostOfStarting + pairs * (std::log2(samples) + cost_of_moving({width, height})));
      if (cost < least) best = {width, height};
      least = std::min(least, cost);
    }
  }
  return best;
}

std::size_t FourierTiles::bytes(PerAxis<int> size, int channels, int kernel_channels) {
  const int together = std::min(channels, kMostChannelsTogether);
  return TilePair<float>::bytes(size, kernel_channels + workers_for(size) * together) +
         TilePair<double>::bytes(size, kernel_channels + workers_for(size)) +
         thread_count() * sizeof(fft::Lanes<float>) * size.x * together;
}

FourierTiles::FourierTiles(const Kernel& kernel, PerAxis<int> size, std::vector<int> kernel_channels)
    : kernel_(kernel),
      size_(size),
      kernel_channels_(std::move(kernel_channels)),
      together_(std::min(static_cast<int>(kernel_channels_.size()), kMostChannelsTogether)),
      wrapped_{kernel.weights.width() - 1, kernel.weights.height() - 1},
      sums_(kernel.sums()) {
  floats_.workers.resize(workers_for(size));
  doubles_.workers.resize(workers_for(size));
}

template <class Real>
TilePair<Real>& FourierTiles::prepare(Tools<Real>& tools, int worker, int channels) {
  std::optional<TilePair<Real>>& own = tools.workers[worker];
  TilePair<Real>& pair = own ? *own : own.emplace(size_, channels, is_shared(size_));
  std::call_once(tools.has_spectra, [&] {
    const ViewSource weights(kernel_.weights);
    for (int channel = 0; channel < weights.shape().channels; ++channel) {
      tools.norms.push_back(
          pair.load({weights, {Range{0, weights.shape().width}}, {channel, channel + 1}})[0]);
      tools.spectra.push_back(pair.spectrum());
    }
  });
  return pair;
}

bool FourierTiles::is_trusted(const Norms& samples, int kernel_channel, double least_result) const {
  const Norms& weights = floats_.norms[kernel_channel];
  // Squares and sums must stay within a float's range.
  for (const double magnitude : {samples.largest, weights.largest}) {
    if (magnitude > 1e12 || (magnitude > 0 && magnitude < 1e-12)) return false;
  }
  const double scale = std::min(std::sqrt(samples.squares * weights.squares),
                                samples.largest * sums_[kernel_channel].magnitudes);
  return least_result >= kFloatMargin * kFloatNoise * scale;
}

void FourierTiles::use_floats(const Task& task) {
  TilePair<float>& pair = prepare(floats_, task.worker, together_);
  const Range channels = task.samples.channels;
  std::vector<const Image*> spectra(channels.size());
  for (int at = 0; at < channels.size(); ++at)
    spectra[at] = &floats_.spectra[kernel_channels_[channels.first + at]];
  const std::vector<Norms> norms = pair.load(task.samples);
  pair.filter_rows(spectra, wrapped_.x);
  const std::vector<float> least = pair.unload(wrapped_.y, 0, false, task.results);
  for (int at = 0; at < channels.size(); ++at) {
    if (!is_trusted(norms[at], kernel_channels_[channels.first + at], least[at]))
      use_doubles(task, channels.first + at);
  }
}

void FourierTiles::use_doubles(Task task, int channel) {
  TilePair<double>& pair = prepare(doubles_, task.worker, 1);
  const int kernel_channel = kernel_channels_[channel];
  const Image* const spectrum = &doubles_.spectra[kernel_channel];
  PairSamples& samples = task.samples;
  samples.channels = task.results.channels = {channel, channel + 1};
  for (bool adds = false; samples.most > 0; adds = true) {
    Norms norms = pair.load(samples)[0];
    if (const float drowned = static_cast<float>(norms.largest) * kSafeRange; norms.smallest <= drowned) {
      samples.least = drowned;
      norms = pair.load(samples)[0];
    }
    pair.filter_rows({&spectrum, 1}, wrapped_.x);
    pair.unload(wrapped_.y, kDoubleNoise * std::sqrt(norms.squares * doubles_.norms[kernel_channel].squares),
                adds, task.results);
    samples.most = std::exchange(samples.least, 0);
  }
}

void FourierTiles::convolve(const RowSource& padded, std::span<float* const> output) {
  const Shape shape = padded.shape();
  const int step = size_.x - wrapped_.x;
  const auto pair_at = [step](int x, int width, int limit) {
    return std::array{clipped({0, limit}, {x, x + width}), clipped({0, limit}, {x + step, x + step + width})};
  };
  // Where weights are negative, results may cancel, and no faint one can be trusted.
  const bool tries_floats = !has_negative_weights(sums_);
  std::atomic<int> next = 0;
  parallel_for(static_cast<int>(floats_.workers.size()), [&](int worker) {
    for (int x = next.fetch_add(2 * step); x < shape.width - wrapped_.x; x = next.fetch_add(2 * step)) {
      for (int first = 0; first < shape.channels; first += tries_floats ? together_ : 1) {
        const Range channels{first, std::min(first + together_, shape.channels)};
        const Task task{{padded, pair_at(x, size_.x, shape.width), channels},
                        {output, shape.channels, pair_at(x, step, shape.width - wrapped_.x), channels},
                        worker};
        tries_floats ? use_floats(task) : use_doubles(task, first);
      }
    }
  });
}

}  // namespace pyrblur
