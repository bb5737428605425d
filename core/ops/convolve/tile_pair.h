#pragma once

#include <array>
#include <cfloat>
#include <span>

#include "core/image/edge.h"
#include "core/image/rows.h"
#include "core/ops/convolve/fft.h"

// This file holds the two-dimensional FFT that FourierTiles runs on each pair of tiles.
namespace pyrblur {

// PairSamples selects the input: some channels of two tiles. Only samples whose magnitude is above `least`
// and at most `most` are taken, and the others count as zero.
struct PairSamples {
  const RowSource& source;       // must be no taller than a tile
  std::array<Range, 2> columns;  // the second tile may be empty
  Range channels;
  float least = 0;
  float most = FLT_MAX;
};

// PairResults says where the convolved channels of two tiles are written.
struct PairResults {
  std::span<float* const> rows;
  int picture_channels;
  std::array<Range, 2> columns;
  Range channels;
};

// Norms holds the sum of squares and the extreme magnitudes of one channel's samples.
struct Norms {
  double squares = 0;
  double largest = 0;
  double smallest = FLT_MAX;  // ignores zeros
};

// A TilePair packs two real tiles into one complex tile, and takes it through a Fourier transform and back.
// Columns are transformed first, because a row's interleaved samples fill the lanes of a vector just as they
// are.
template <class Real>
class TilePair {
 public:
  static std::size_t bytes(PerAxis<int> size, int channels);
  // If `is_shared`, each function spreads its work over all threads.
  TilePair(PerAxis<int> size, int most_channels, bool is_shared);

  // Reads the samples and transforms their columns. Returns the norms of each channel.
  std::vector<Norms> load(const PairSamples& samples);
  // Returns the two-dimensional spectrum of a kernel. Call it after load() of one channel of that kernel.
  Image spectrum() const;
  // Transforms the rows, multiplies each channel by its spectrum, and transforms the rows back. Call it after
  // load(). Only the results from column `first` on are kept.
  void filter_rows(std::span<const Image* const> spectra, int first);
  // Transforms the columns back and writes the results, from row `first` of the tiles on. If `adds`, they are
  // added to what is there. Magnitudes up to `noise` become 0. Returns the least magnitude of each channel's
  // results.
  std::vector<Real> unload(int first, Real noise, bool adds, const PairResults& results);

 private:
  using Lanes = fft::Lanes<Real>;
  static constexpr int kLanes = Lanes::kCount;

  // Returns a group, which holds the columns of kLanes samples that are neighbours in a row.
  Lanes* group(int index) const { return reinterpret_cast<Lanes*>(groups_.row(index)); }
  int groups_for(int pixels) const { return ceil_div(pixels * channels_, kLanes); }
  // Cuts `width` columns into strips that fit the cache. Calls `work` with each strip, and with scratch
  // memory for a few of its rows.
  void for_each_strip(int width, int picture_channels, const std::function<void(Range, float*)>& work) const;
  // Calls `work` for each block of kLanes rows, with the index of the block's first row and with one
  // transposed line for each channel.
  void for_each_line(const std::function<void(int, Lanes*)>& work) const;
  int line_pitch() const { return across_.length() + 1; }
  void share_out(int count, const std::function<void(Range)>& work) const;

  fft::Transform<Real> across_;
  fft::Transform<Real> down_;
  bool is_shared_;
  int channels_ = 0;         // the number of channels that are loaded
  std::vector<int> places_;  // the index in the lines of each sample of a row
  Image memory_;             // is an Image in order to get huge pages
  View groups_;              // a view of `memory_`
};

}  // namespace pyrblur
