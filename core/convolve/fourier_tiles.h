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
  static std::size_t bytes(PerAxis<int> size, int channels, int kernel_channels);

  // `kernel_channels` has the kernel's channel for each of the picture's. The kernel must outlive it.
  FourierTiles(const Kernel& kernel, PerAxis<int> size, std::vector<int> kernel_channels);

  // `padded` is larger than the rows of `output` by the kernel's size less one, and no taller than a tile.
  void convolve(const RowSource& padded, std::span<float* const> output);

 private:
  // All are made when they are first needed.
  template <class Real>
  struct Tools {
    std::once_flag has_spectra;
    std::vector<Image> spectra;                          // of the kernel's channels
    std::vector<Norms> norms;                            // likewise
    std::vector<std::optional<TilePair<Real>>> workers;  // one for each thread, or one for all
  };
  // Some channels of one pair of tiles.
  struct Task {
    PairSamples samples;
    PairResults results;
    int worker;
  };

  template <class Real>
  TilePair<Real>& prepare(Tools<Real>& tools, int worker, int channels);
  void use_floats(const Task& task);
  bool is_trusted(const Norms& samples, int kernel_channel, double least_result) const;
  void use_doubles(Task task, int channel);

  const Kernel& kernel_;
  PerAxis<int> size_;
  std::vector<int> kernel_channels_;
  int together_;          // channels in a tile of floats
  PerAxis<int> wrapped_;  // columns and rows at the start of a tile, whose results have wrapped around
  std::vector<WeightSums> sums_;  // of the kernel's channels
  Tools<float> floats_;
  Tools<double> doubles_;
};

}  // namespace pyrblur
