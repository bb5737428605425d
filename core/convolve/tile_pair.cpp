#include "core/convolve/tile_pair.h"

#include <cmath>
#include <span>

#include "core/parallel.h"

namespace pyrblur {
namespace {

// The spare element keeps the groups from competing for the same lines of the cache.
template <class Real>
Shape memory_for(PerAxis<int> size) {
  return {size.y + 1, size.x / fft::Lanes<Real>::kCount, sizeof(fft::Lanes<Real>) / sizeof(float)};
}

template <class Real>
using Part = Real (fft::Lanes<Real>::*)[fft::Lanes<Real>::kCount];

// Rows reach a line by way of squares. A square's elements are rows and its lanes are columns, until it is
// transposed.
template <class Real>
void copy_to_squares(ConstView image, int channel, int top, Part<Real> part,
                     std::span<fft::Lanes<Real>> squares) {
  constexpr int kLanes = fft::Lanes<Real>::kCount;
  with_channel_count(image.shape.channels, [&](const auto channels) {
    for (int row = 0; row < kLanes; ++row) {
      const int width = top + row < image.shape.height ? image.shape.width : 0;
      const float* samples = image.row(width > 0 ? top + row : 0) + channel;
      for (int x = 0; x < std::ssize(squares); x += kLanes) {
        Real* const own = squares[x + row].*part;
        if (x + kLanes <= width) {
          for (int lane = 0; lane < kLanes; ++lane) own[lane] = samples[(x + lane) * channels];
        } else {
          for (int lane = 0; lane < kLanes; ++lane)
            own[lane] = x + lane < width ? samples[(x + lane) * channels] : 0;
        }
      }
    }
  });
}

template <class Real>
void copy_from_squares(const fft::Lanes<Real>* row_of_squares, Part<Real> part, bool adds, int width,
                       int channel_count, float* samples) {
  constexpr int kLanes = fft::Lanes<Real>::kCount;
  with_channel_count(channel_count, [&](const auto channels) {
    int x = 0;
    for (; !adds && x + kLanes <= width; x += kLanes) {
      for (int lane = 0; lane < kLanes; ++lane)
        samples[(x + lane) * channels] = static_cast<float>((row_of_squares[x].*part)[lane]);
    }
    for (; x < width; ++x) {
      float& sample = samples[x * channels];
      sample = static_cast<float>((adds ? sample : 0) + (row_of_squares[x - x % kLanes].*part)[x % kLanes]);
    }
  });
}

}  // namespace

template <class Real>
std::size_t TilePair<Real>::bytes(PerAxis<int> size) {
  return memory_for<Real>(size).float_bytes();
}

template <class Real>
TilePair<Real>::TilePair(PerAxis<int> size, bool is_shared)
    : across_(size.x),
      down_(size.y),
      is_shared_(is_shared),
      memory_(memory_for<Real>(size)),
      rows_(memory_.view()) {}

template <class Real>
void TilePair<Real>::share_out(Range groups, const std::function<void(Range)>& work) const {
  if (!is_shared_) return work(groups);
  const int count = groups.size();
  const int shares = std::min(count, 4 * thread_count());
  parallel_for(shares, [&](int share) {
    work(shifted({count * share / shares, count * (share + 1) / shares}, groups.first));
  });
}

template <class Real>
Norms TilePair<Real>::load(const PairSamples& samples) {
  std::vector<Lanes> totals(down_.length() / kLanes);
  share_out({0, down_.length() / kLanes}, [&](Range groups) {
    std::vector<Lanes> line(across_.length() + kLanes);
    // Each square moves down by one as it is transposed.
    const std::span<Lanes> squares = std::span(line).subspan(kLanes);
    for (int group = groups.first; group < groups.last; ++group) {
      const int top = group * kLanes;
      copy_to_squares<Real>(samples.left, samples.channel, top, &Lanes::real, squares);
      copy_to_squares<Real>(samples.right, samples.channel, top, &Lanes::imaginary, squares);
      for (int x = 0; x < across_.length(); x += kLanes) across_.transpose(&squares[x], &line[x]);
      if (top < samples.left.shape.height) {
        across_.select(line.data(), samples.least, samples.most, totals[group]);
        across_.forward(line.data());
      }
      for (int x = 0; x < across_.length(); x += kLanes)
        across_.transpose(&line[x], columns(x / kLanes) + top);
    }
  });
  double squares = 0;
  Real largest = 0;
  for (const Lanes& total : totals) {
    for (const Real square : total.real) squares += square;
    for (const Real size : total.imaginary) largest = std::max(largest, size);
  }
  return {std::sqrt(squares), largest};
}

template <class Real>
void TilePair<Real>::transform_columns() {
  share_out({0, memory_.height()}, [&](Range groups) {
    for (int group = groups.first; group < groups.last; ++group) down_.forward(columns(group));
  });
}

template <class Real>
void TilePair<Real>::filter_columns(const TilePair& spectrum) {
  share_out({0, memory_.height()}, [&](Range groups) {
    for (int group = groups.first; group < groups.last; ++group)
      down_.filter(columns(group), spectrum.columns(group));
  });
}

template <class Real>
Real TilePair<Real>::unload(PerAxis<int> corner, Real noise, bool adds, int channel, View left,
                            View right) const {
  const Range rows = shifted({0, left.shape.height}, corner.y);
  const Real scale = Real{1} / across_.length() / down_.length();
  std::vector<Real> least_of_row(rows.size());
  share_out({rows.first / kLanes, ceil_div(rows.last, kLanes)}, [&](Range groups) {
    std::vector<Lanes> squares(across_.length() + 2 * kLanes);
    Lanes* const line = &squares[kLanes];
    Lanes* const kept = line + corner.x;
    for (int top = groups.first * kLanes; top < groups.last * kLanes; top += kLanes) {
      for (int x = 0; x < across_.length(); x += kLanes)
        across_.transpose(columns(x / kLanes) + top, line + x);
      across_.inverse(line);
      Lanes least;
      std::fill_n(least.real, kLanes, FLT_MAX);
      std::fill_n(least.imaginary, kLanes, FLT_MAX);
      Lanes least_past_right = least;
      across_.tidy(kept, right.shape.width, scale, noise, least);
      across_.tidy(kept + right.shape.width, left.shape.width - right.shape.width, scale, noise,
                   least_past_right);
      for (int x = 0; x < left.shape.width; x += kLanes) across_.transpose(kept + x, &squares[x]);
      const Range own = clipped({top, top + kLanes}, rows);
      for (int y = own.first; y < own.last; ++y) {
        const int lane = y - top;
        const int row = y - rows.first;
        copy_from_squares<Real>(&squares[lane], &Lanes::real, adds, left.shape.width, left.shape.channels,
                                left.row(row) + channel);
        copy_from_squares<Real>(&squares[lane], &Lanes::imaginary, adds, right.shape.width,
                                right.shape.channels, right.row(row) + channel);
        least_of_row[row] = std::min({least.real[lane], least.imaginary[lane], least_past_right.real[lane]});
      }
    }
  });
  return *std::min_element(least_of_row.begin(), least_of_row.end());
}

template class TilePair<float>;
template class TilePair<double>;

}  // namespace pyrblur
