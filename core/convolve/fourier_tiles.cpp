#include "core/convolve/fourier_tiles.h"

#include <atomic>
#include <bit>
#include <cfloat>
#include <cmath>
#include <numeric>

#include "core/parallel.h"

namespace pyrblur {
namespace {

using fft::kLanes;
using fft::Lanes;

// A transform's rounding errors spread over its whole tile. They stay below this share of the product of the
// samples' and the kernel's norms, so a smaller result is 0: black stays black, and light never turns
// negative.
constexpr double kNoise = 32 * DBL_EPSILON;
// Samples smaller than this share of the largest would drown in that noise, so they get transforms of their
// own.
constexpr float kSafeRange = 0x1p-33F;

std::size_t tile_bytes(PerAxis<int> size) { return sizeof(Lanes) / kLanes * size.x * (size.y + kLanes); }

// All threads work on a large tile together.
int tiles_at_once(PerAxis<int> size) {
  return tile_bytes(size) > (std::size_t{4} << 20) ? 1 : thread_count();
}

struct Magnitudes {
  float least;  // that is not 0
  float most;
};

// Up to `limit`. Sizes compare as their bits do, and integers vectorise.
Magnitudes magnitudes_of(ConstView image, float limit) {
  const auto top = std::bit_cast<std::int32_t>(limit);
  std::int32_t least = top;
  std::int32_t most = 0;
  for (int y = 0; y < image.shape.height; ++y) {
    for (const float sample : std::span(image.row(y), image.shape.row_samples())) {
      const std::int32_t bits = std::bit_cast<std::int32_t>(sample) & INT32_MAX;
      least = std::min(least, bits > 0 ? bits : top);
      most = std::max(most, bits <= top ? bits : 0);
    }
  }
  return {std::bit_cast<float>(least), std::bit_cast<float>(most)};
}

template <class Sample>
BasicView<Sample> columns_of(BasicView<Sample> image, int first, int count) {
  first = std::min(first, image.shape.width);
  return image.crop({first, std::min(first + count, image.shape.width)}, {0, image.shape.height});
}

using Part = double (Lanes::*)[kLanes];

// kLanes rows from `top`, with zeros beyond the image.
void load_rows(ConstView image, int channel, int top, Part part, std::span<Lanes> line) {
  for (int lane = 0; lane < kLanes; ++lane) {
    const int width = top + lane < image.shape.height ? image.shape.width : 0;
    const float* row = width > 0 ? image.row(top + lane) + channel : nullptr;
    for (int x = 0; x < width; ++x) (line[x].*part)[lane] = row[x * image.shape.channels];
    for (std::size_t x = width; x < line.size(); ++x) (line[x].*part)[lane] = 0;
  }
}

}  // namespace

PerAxis<int> FourierTiles::best_size(Shape kernel, PerAxis<int> picture) {
  // In steps of a transform: what moving a sample costs, and what more it costs from outside the cache.
  constexpr double kMoving = 16;
  constexpr double kMissing = 12;
  const int tallest = std::min(picture.y + kernel.height - 1,
                               std::max(kernel.height * 9 / 4, std::min(8 * kernel.height, 512)));
  const int widest = std::min(ceil_div(picture.x, 2) + kernel.width - 1, 8 * kernel.width + 256);
  PerAxis<int> best;
  double least = INFINITY;
  for (const int height : fft::lengths_up_to(tallest)) {
    for (const int width : fft::lengths_up_to(widest)) {
      if (width < kernel.width || height < kernel.height) continue;
      const double samples = 1.0 * width * height;
      const double tiles = 1.0 * ceil_div(picture.x, 2 * (width - kernel.width + 1)) *
                           ceil_div(picture.y, height - kernel.height + 1);
      const double cost =
          tiles * samples *
          (std::log2(samples) + kMoving + (tile_bytes({width, height}) > (1 << 20) ? kMissing : 0));
      if (cost < least) best = {width, height};
      least = std::min(least, cost);
    }
  }
  return best;
}

std::size_t FourierTiles::bytes(PerAxis<int> size, int kernel_channels) {
  return (kernel_channels + tiles_at_once(size)) * tile_bytes(size) + thread_count() * sizeof(Lanes) * size.x;
}

// The spare elements keep the groups from competing for the same lines of the cache.
FourierTiles::Tile::Tile(PerAxis<int> size)
    : memory_({size.y + kLanes, size.x / kLanes, sizeof(Lanes) / sizeof(float)}) {}

FourierTiles::FourierTiles(const Image& weights, PerAxis<int> size)
    : kernel_(weights.shape()), across_(size.x), down_(size.y) {
  for (int count = tiles_at_once(size); count > 0; --count) tiles_.emplace_back(size);
  for (int channel = 0; channel < weights.channels(); ++channel) {
    Tile& spectrum = spectra_.emplace_back(size);
    norms_.push_back(
        transform_rows({weights, columns_of(weights.view(), 0, 0), channel, 0, FLT_MAX}, spectrum));
    share_out(size.x / kLanes, [&](Range groups) {
      for (int group = groups.first; group < groups.last; ++group) down_.forward(spectrum.columns(group));
    });
  }
}

void FourierTiles::share_out(int count, const std::function<void(Range)>& work) const {
  if (tiles_.size() > 1) return work({0, count});
  const int shares = std::min(count, 4 * thread_count());
  parallel_for(shares, [&](int share) { work({count * share / shares, count * (share + 1) / shares}); });
}

// Returns the samples' Euclidean norm.
double FourierTiles::transform_rows(const Samples& samples, Tile& tile) const {
  std::vector<double> squares(size().y / kLanes);
  share_out(size().y / kLanes, [&](Range groups) {
    std::vector<Lanes> line(size().x);
    for (int group = groups.first; group < groups.last; ++group) {
      const int top = group * kLanes;
      if (top < samples.real.shape.height) {
        load_rows(samples.real, samples.channel, top, &Lanes::real, line);
        load_rows(samples.imaginary, samples.channel, top, &Lanes::imaginary, line);
        squares[group] = fft::select(line.data(), size().x, samples.least, samples.most);
        across_.forward(line.data());
      } else {
        std::fill(line.begin(), line.end(), Lanes{});
      }
      for (int x = 0; x < size().x; x += kLanes) fft::transpose(&line[x], tile.columns(x / kLanes) + top);
    }
  });
  return std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0));
}

void FourierTiles::filter_columns(const Tile& spectrum, Tile& tile) const {
  share_out(size().x / kLanes, [&](Range groups) {
    for (int group = groups.first; group < groups.last; ++group) {
      down_.forward(tile.columns(group));
      fft::multiply(tile.columns(group), spectrum.columns(group), size().y);
      down_.inverse(tile.columns(group));
    }
  });
}

// The first rows and columns of a tile have wrapped around, and are left out.
void FourierTiles::finish_rows(const Tile& tile, double noise, bool adds, int channel, View real,
                               View imaginary) const {
  const Range rows = shifted({0, real.shape.height}, kernel_.height - 1);
  const int first_group = rows.first / kLanes;
  share_out(ceil_div(rows.last, kLanes) - first_group, [&](Range groups) {
    std::vector<Lanes> line(size().x);
    Lanes* const kept = &line[kernel_.width - 1];
    for (int top = (first_group + groups.first) * kLanes; top < (first_group + groups.last) * kLanes;
         top += kLanes) {
      for (int x = 0; x < size().x; x += kLanes) fft::transpose(tile.columns(x / kLanes) + top, &line[x]);
      across_.inverse(line.data());
      fft::tidy(kept, real.shape.width, 1.0 / size().x / size().y, noise);
      const Range own = clipped({top, top + kLanes}, rows);
      for (const auto& [image, part] :
           {std::pair<View, Part>(real, &Lanes::real), {imaginary, &Lanes::imaginary}}) {
        for (int y = own.first; y < own.last; ++y) {
          float* sample = image.row(y - rows.first) + channel;
          for (int x = 0; x < image.shape.width; ++x, sample += image.shape.channels)
            *sample =
                static_cast<float>(adds ? *sample + (kept[x].*part)[y - top] : (kept[x].*part)[y - top]);
        }
      }
    }
  });
}

void FourierTiles::convolve_pair(ConstView padded, std::span<const int> kernel_channels, View output,
                                 Tile& tile) const {
  const int step = size().x - kernel_.width + 1;
  Magnitudes range = magnitudes_of(padded, FLT_MAX);
  for (bool adds = false;; adds = true) {
    const float least = range.most * kSafeRange;
    for (int channel = 0; channel < output.shape.channels; ++channel) {
      const int own = kernel_channels.empty() ? 0 : kernel_channels[channel];
      const double norm = transform_rows(
          {columns_of(padded, 0, size().x), columns_of(padded, step, size().x), channel, least, range.most},
          tile);
      filter_columns(spectra_[own], tile);
      finish_rows(tile, kNoise * norm * norms_[own], adds, channel, columns_of(output, 0, step),
                  columns_of(output, step, step));
    }
    if (range.least > least || least < FLT_MIN) return;
    range = magnitudes_of(padded, least);
  }
}

void FourierTiles::convolve(ConstView padded, std::span<const int> kernel_channels, View output) {
  const int step = 2 * (size().x - kernel_.width + 1);
  std::atomic<int> next = 0;
  parallel_for(static_cast<int>(tiles_.size()), [&](int worker) {
    for (int x = next.fetch_add(step); x < output.shape.width; x = next.fetch_add(step))
      convolve_pair(columns_of(padded, x, step + kernel_.width - 1), kernel_channels,
                    columns_of(output, x, step), tiles_[worker]);
  });
}

}  // namespace pyrblur
