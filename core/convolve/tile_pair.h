#pragma once

#include <array>
#include <cfloat>
#include <span>

#include "core/convolve/fft.h"
#include "core/image/edge.h"
#include "core/image/rows.h"

namespace pyrblur {

// Some channels of two tiles, but only the samples whose size is above `least` and at most `most`.
struct PairSamples {
  const RowSource& source;       // no taller than a tile
  std::array<Range, 2> columns;  // the second may be empty
  Range channels;
  float least = 0;
  float most = FLT_MAX;
};

// Where the results for those go.
struct PairResults {
  std::span<float* const> rows;
  int picture_channels;
  std::array<Range, 2> columns;
  Range channels;
};

// Of one channel's samples.
struct Norms {
  double squares = 0;
  double largest = 0;
  double smallest = FLT_MAX;  // that is not 0
};

// Two real tiles as one complex one, on its way through a Fourier transform and back. Columns go first,
// because a row's interleaved samples fill the lanes of a vector just as they are.
template <class Real>
class TilePair {
 public:
  static std::size_t bytes(PerAxis<int> size, int channels);
  // If `is_shared`, each function spreads its work over all threads.
  TilePair(PerAxis<int> size, int most_channels, bool is_shared);

  // Takes the samples, and transforms their columns. The norms are those of each channel.
  std::vector<Norms> load(const PairSamples& samples);
  // After load() of one channel of a kernel, its whole transform.
  Image spectrum() const;
  // After load(), convolves each channel with the kernel of that spectrum, but for the columns' way back.
  // Only the results from column `first` on are kept.
  void filter_rows(std::span<const Image* const> spectra, int first);
  // Sets or adds to the results, from row `first` of the tiles on. What is smaller than `noise` becomes 0.
  // Returns the least size of each channel's results.
  std::vector<Real> unload(int first, Real noise, bool adds, const PairResults& results);

 private:
  using Lanes = fft::Lanes<Real>;
  static constexpr int kLanes = Lanes::kCount;

  // The columns of kLanes samples that are neighbours in a row.
  Lanes* group(int index) const { return reinterpret_cast<Lanes*>(groups_.row(index)); }
  int groups_for(int pixels) const { return ceil_div(pixels * channels_, kLanes); }
  // Calls `work` with strips of `width` columns that fit the cache, and with room for a few of their rows.
  void for_each_strip(int width, int picture_channels, const std::function<void(Range, float*)>& work) const;
  // Calls `work` for each kLanes rows, with the first's number and with a line for each channel.
  void for_each_line(const std::function<void(int, Lanes*)>& work) const;
  int line_pitch() const { return across_.length() + 1; }
  void share_out(int count, const std::function<void(Range)>& work) const;

  fft::Transform<Real> across_;
  fft::Transform<Real> down_;
  bool is_shared_;
  int channels_ = 0;         // that are loaded
  std::vector<int> places_;  // in the lines, for each sample of a row
  Image memory_;             // an Image, for its huge pages
  View groups_;              // of that
};

}  // namespace pyrblur
