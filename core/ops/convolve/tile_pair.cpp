#include "core/ops/convolve/tile_pair.h"

#include <bit>
#include <utility>

#include "core/parallel.h"

namespace pyrblur {
namespace {

template <class Real>
constexpr int kFloatsInLanes = sizeof(fft::Lanes<Real>) / sizeof(float);

// The spare element keeps the groups from competing for the same lines of the cache.
template <class Real>
Shape memory_for(PerAxis<int> size, int channels) {
  return {size.y + 1, size.x * channels / fft::Lanes<Real>::kCount, kFloatsInLanes<Real>};
}

// Rows are prefetched this far ahead, because a strip is too narrow for the processor to predict them.
constexpr int kRowsAhead = 4;

// The address need not be valid.
void prefetch(std::uintptr_t address, std::size_t bytes) {
  for (std::size_t at = 0; at < bytes; at += 64)
    __builtin_prefetch(std::bit_cast<const void*>(address + at), 0, 2);
}

void prefetch(const void* start, std::size_t bytes) {
  prefetch(reinterpret_cast<std::uintptr_t>(start), bytes);
}

// Prefetches a later row. Rows that are read in place are evenly spaced, so two of them show where the later
// ones are.
void prefetch_onward(const float* before, const float* row, int samples) {
  const auto address = [](const float* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); };
  if (before == nullptr || before == row) return;
  prefetch(address(row) + kRowsAhead * (address(row) - address(before)), samples * sizeof(float));
}

// Returns the part of a strip that lies within a tile, in the picture's columns.
Range part_of_strip(Range tile, Range strip) { return clipped(tile, shifted(strip, tile.first)); }

// Returns the chosen channels of one row of a strip, with zeros where the tile has no pixels. `room` must
// have space for two such rows.
const float* read_strip(const PairSamples& samples, int picture_channels, Range tile, Range strip, int y,
                        float* room) {
  const Range own = part_of_strip(tile, strip);
  const int channels = samples.channels.size();
  const float* pixels =
      own.size() > 0 ? samples.source.read(y, own, room + strip.size() * channels) : nullptr;
  if (channels == picture_channels && own.size() == strip.size()) return pixels;
  with_channel_count(picture_channels, [&](const auto stride) {
    for (int channel = 0; channel < channels && pixels != nullptr; ++channel) {
      const float* from = pixels + samples.channels.first + channel;
      if (channels == 1) {
        for (int x = 0; x < own.size(); ++x) room[x] = from[x * stride];
      } else {
        for (int x = 0; x < own.size(); ++x) room[x * channels + channel] = from[x * stride];
      }
    }
  });
  std::fill(room + own.size() * channels, room + strip.size() * channels, 0.0F);
  return room;
}

void write_strip(const float* samples, bool adds, const PairResults& results, Range columns, int y) {
  const int channels = results.channels.size();
  with_channel_count(results.picture_channels, [&](const auto stride) {
    for (int channel = 0; channel < channels; ++channel) {
      float* to = results.rows[y] + std::ptrdiff_t{columns.first} * stride + results.channels.first + channel;
      for (int x = 0; x < columns.size(); ++x)
        to[x * stride] = (adds ? to[x * stride] : 0) + samples[x * channels + channel];
    }
  });
}

}  // namespace

template <class Real>
std::size_t TilePair<Real>::bytes(PerAxis<int> size, int channels) {
  return memory_for<Real>(size, channels).float_bytes();
}

template <class Real>
TilePair<Real>::TilePair(PerAxis<int> size, int most_channels, bool is_shared)
    : across_(size.x),
      down_(size.y),
      is_shared_(is_shared),
      memory_(memory_for<Real>(size, most_channels)),
      groups_(memory_.view()) {}

template <class Real>
void TilePair<Real>::share_out(int count, const std::function<void(Range)>& work) const {
  if (!is_shared_) return work({0, count});
  const int shares = std::min(count, 4 * thread_count());
  parallel_for(shares, [&](int share) { work({count * share / shares, count * (share + 1) / shares}); });
}

template <class Real>
void TilePair<Real>::for_each_strip(int width, int picture_channels,
                                    const std::function<void(Range, float*)>& work) const {
  constexpr int kGroups = 12;
  const int pixels = kLanes * ceil_div(kGroups, channels_);
  share_out(ceil_div(width, pixels), [&](Range strips) {
    Scratch room(std::size_t{4} * pixels * picture_channels);
    for (int x = strips.first * pixels; x < strips.last * pixels; x += pixels)
      work({x, std::min(x + pixels, width)}, room.data());
  });
}

template <class Real>
std::vector<Norms> TilePair<Real>::load(const PairSamples& samples) {
  channels_ = samples.channels.size();
  places_.clear();
  for (int x = 0; x < across_.length(); ++x) {
    for (int channel = 0; channel < channels_; ++channel) places_.push_back(channel * line_pitch() + x);
  }

  const Shape shape = samples.source.shape();
  std::vector<fft::LaneNorms<Real>> group_norms(groups_for(across_.length()));
  for_each_strip(across_.length(), shape.channels, [&](Range strip, float* room) {
    const Range groups{groups_for(strip.first), groups_for(strip.last)};
    const int height = strip.first < samples.columns[0].size() ? shape.height : 0;
    std::array<const float*, 2> before{};
    for (int y = 0; y < height; ++y) {
      const float* left = read_strip(samples, shape.channels, samples.columns[0], strip, y, room);
      const float* right = read_strip(samples, shape.channels, samples.columns[1], strip, y,
                                      room + 2 * strip.size() * shape.channels);
      prefetch_onward(std::exchange(before[0], left), left, strip.size() * channels_);
      prefetch_onward(std::exchange(before[1], right), right, strip.size() * channels_);
      fft::routines<Real>().load_rows(left, right, groups.size(), group(groups.first) + y, memory_.width());
    }
    for (int index = groups.first; index < groups.last; ++index) {
      group_norms[index] = fft::routines<Real>().select(group(index), height, samples.least, samples.most);
      std::fill(group(index) + height, group(index) + down_.length(), Lanes{});
      if (height > 0) down_.forward(group(index));
    }
  });

  std::vector<Norms> norms(channels_);
  for (int sample = 0; sample < across_.length() * channels_; ++sample) {
    const fft::LaneNorms<Real>& lane_norms = group_norms[sample / kLanes];
    Norms& own = norms[sample % channels_];
    own = {own.squares + lane_norms.squares[sample % kLanes],
           std::max<double>(own.largest, lane_norms.largest[sample % kLanes]),
           std::min<double>(own.smallest, lane_norms.smallest[sample % kLanes])};
  }
  return norms;
}

template <class Real>
void TilePair<Real>::for_each_line(const std::function<void(int, Lanes*)>& work) const {
  share_out(down_.length() / kLanes, [&](Range blocks) {
    std::vector<Lanes> lines(channels_ * line_pitch() + kLanes);
    for (int top = blocks.first * kLanes; top < blocks.last * kLanes; top += kLanes) {
      const int groups = groups_for(across_.length());
      for (int index = 0; index < groups; ++index) {
        if (index + 2 < groups) prefetch(group(index + 2) + top, kLanes * sizeof(Lanes));
        fft::routines<Real>().to_lines(group(index) + top, lines.data(), &places_[index * kLanes]);
      }
      work(top, lines.data());
    }
  });
}

template <class Real>
Image TilePair<Real>::spectrum() const {
  Image result({across_.length(), down_.length() / kLanes, kFloatsInLanes<Real>});
  for_each_line([&](int top, Lanes* line) {
    across_.forward(line);
    std::copy_n(line, across_.length(), reinterpret_cast<Lanes*>(result.row(top / kLanes)));
  });
  return result;
}

template <class Real>
void TilePair<Real>::filter_rows(std::span<const Image* const> spectra, int first) {
  for_each_line([&](int top, Lanes* lines) {
    for (int channel = 0; channel < channels_; ++channel) {
      across_.filter(lines + channel * line_pitch(),
                     reinterpret_cast<const Lanes*>(spectra[channel]->row(top / kLanes)));
    }
    for (int index = 0; index < groups_for(across_.length() - first); ++index)
      fft::routines<Real>().from_lines(group(index) + top, lines + first, &places_[index * kLanes]);
  });
}

template <class Real>
std::vector<Real> TilePair<Real>::unload(int first, Real noise, bool adds, const PairResults& results) {
  const int height = static_cast<int>(results.rows.size());
  const int width = results.columns[0].size();
  const bool is_direct = !adds && channels_ == results.picture_channels;
  const Real scale = Real{1} / across_.length() / down_.length();
  std::vector<Lanes> least_of_group(groups_for(width));
  for_each_strip(width, channels_, [&](Range strip, float* room) {
    const Range groups{groups_for(strip.first), groups_for(strip.last)};
    for (int index = groups.first; index < groups.last; ++index) {
      down_.inverse(group(index));
      least_of_group[index] =
          fft::routines<Real>().scale_and_denoise(group(index) + first, height, scale, noise);
    }
    for (int y = 0; y < height; ++y) {
      for (const int side : {0, 1}) {
        const Range own = part_of_strip(results.columns[side], strip);
        if (y + kRowsAhead < height) {
          prefetch(results.rows[y + kRowsAhead] + std::ptrdiff_t{own.first} * results.picture_channels,
                   sizeof(float) * own.size() * results.picture_channels);
        }
        const Lanes& from = group(groups.first)[first + y];
        fft::routines<Real>().store_row(
            side == 0 ? from.real : from.imaginary, memory_.width(), own.size() * channels_,
            is_direct ? results.rows[y] + std::ptrdiff_t{own.first} * channels_ : room);
        if (!is_direct) write_strip(room, adds, results, own, y);
      }
    }
  });

  std::vector<Real> least(channels_, FLT_MAX);
  for (int sample = 0; sample < width * channels_; ++sample) {
    const Lanes& own = least_of_group[sample / kLanes];
    const Real* other = sample < results.columns[1].size() * channels_ ? own.imaginary : own.real;
    least[sample % channels_] =
        std::min({least[sample % channels_], own.real[sample % kLanes], other[sample % kLanes]});
  }
  return least;
}

template class TilePair<float>;
template class TilePair<double>;

}  // namespace pyrblur
