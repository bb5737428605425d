#pragma once

#include <mutex>
#include <optional>
#include <span>

#include "core/ops/convolve/kernel.h"
#include "core/ops/convolve/tile_pair.h"

namespace pyrblur {

// FourierTiles convolves by Fourier transforms of overlapping tiles (overlap-save). A transform's rounding
// errors spread over its whole tile, so a tile is done in floats, and again in doubles if any of its results
// is too faint to trust.
class FourierTiles {
 public:
  // Returns the size of tile that takes the least time, among those no taller than a few kernels.
  static PerAxis<int> best_size(Shape kernel, PerAxis<int> picture);
  static std::size_t bytes(PerAxis<int> size, int channels, int kernel_channels);

  // `kernel_channels` gives the kernel's channel for each channel of the picture. `kernel` must outlive this
  // object.
  FourierTiles(const Kernel& kernel, PerAxis<int> size, std::vector<int> kernel_channels);

  // Convolves one band. `padded` must be larger than `output` by the kernel's size less one along each axis,
  // and no taller than a tile.
  void convolve(const RowSource& padded, std::span<float* const> output);

 private:
  // Tools holds the state for one precision. Each member is filled in when it is first needed.
  template <class Real>
  struct Tools {
    std::once_flag has_spectra;
    std::vector<Image> spectra;                          // one for each channel of the kernel
    std::vector<Norms> norms;                            // one for each channel of the kernel
    std::vector<std::optional<TilePair<Real>>> workers;  // one for each thread, or one for all
  };
  // A Task covers some channels of one pair of tiles.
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
  // A tile of floats holds this many channels at once.
  int together_;
  // This many columns and rows at the start of a tile have results that wrapped around, and are discarded.
  PerAxis<int> wrapped_;
  std::vector<WeightSums> sums_;  // one for each channel of the kernel
  Tools<float> floats_;
  Tools<double> doubles_;
};

}  // namespace pyrblur
