#pragma once

#include <mutex>
#include <optional>
#include <span>

#include "core/convolve/kernel.h"
#include "core/convolve/tile_pair.h"

namespace pyrblur {

// Convolves by Fourier transforms of overlapping tiles. A transform's rounding errors spread over its whole
// tile, so a tile is done in floats, and again in doubles if any of its results is too faint to trust.
class FourierTiles {
 public:
  // The size of transform that takes the least time, among those no taller than a few kernels.
  static PerAxis<int> best_size(Shape kernel, PerAxis<int> picture);
  static std::size_t bytes(PerAxis<int> size, int kernel_channels);

  // The kernel must outlive it.
  FourierTiles(const Kernel& kernel, PerAxis<int> size);

  // `padded` is larger than `output` by the kernel's size less one, and no taller than a tile.
  // `kernel_channels` has the kernel's channel for each of theirs, or is empty if it has only one.
  void convolve(ConstView padded, std::span<const int> kernel_channels, View output);

 private:
  // All are made when they are first needed.
  template <class Real>
  struct Tools {
    std::once_flag has_spectra;
    std::vector<TilePair<Real>> spectra;
    std::vector<Norms> norms;                            // of the kernel's channels
    std::vector<std::optional<TilePair<Real>>> workers;  // one for each thread, or one for all
  };
  // One channel of one pair of tiles.
  struct Task {
    PairSamples samples;
    int kernel_channel;
    View left;
    View right;
    int worker;
  };

  template <class Real>
  TilePair<Real>& prepare(Tools<Real>& tools, int worker);
  bool try_floats(const Task& task);
  void use_doubles(Task task);

  const Kernel& kernel_;
  PerAxis<int> size_;
  PerAxis<int> wrapped_;      // columns and rows at the start of a tile, whose results have wrapped around
  std::vector<double> sums_;  // of the kernel's channels; none if weights are negative and results cancel
  Tools<float> floats_;
  Tools<double> doubles_;
};

}  // namespace pyrblur
