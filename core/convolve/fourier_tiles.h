#pragma once

#include <functional>
#include <span>

#include "core/convolve/fft.h"
#include "core/convolve/kernel.h"

namespace pyrblur {

// Convolves by Fourier transforms of overlapping tiles. Two tiles side by side make one complex transform.
class FourierTiles {
 public:
  // The size of transform that takes the least time, among those no taller than a few kernels.
  static PerAxis<int> best_size(Shape kernel, PerAxis<int> picture);
  static std::size_t bytes(PerAxis<int> size, int kernel_channels);

  FourierTiles(const Image& weights, PerAxis<int> size);

  // `padded` is larger than `output` by the kernel's size less one, and no taller than a tile.
  // `kernel_channels` has the kernel's channel for each of theirs, or is empty if it has only one.
  void convolve(ConstView padded, std::span<const int> kernel_channels, View output);

 private:
  // Groups of kLanes columns, one after the other. An Image has the memory because it gets huge pages.
  class Tile {
   public:
    explicit Tile(PerAxis<int> size);
    fft::Lanes* columns(int group) { return reinterpret_cast<fft::Lanes*>(memory_.row(group)); }
    const fft::Lanes* columns(int group) const {
      return reinterpret_cast<const fft::Lanes*>(memory_.row(group));
    }

   private:
    Image memory_;
  };
  // One channel of the two tiles, but only its samples whose size is above `least` and at most `most`.
  struct Samples {
    ConstView real;
    ConstView imaginary;  // may have no columns
    int channel;
    float least;
    float most;
  };

  PerAxis<int> size() const { return {across_.length(), down_.length()}; }
  void share_out(int count, const std::function<void(Range)>& work) const;
  double transform_rows(const Samples& samples, Tile& tile) const;
  void filter_columns(const Tile& spectrum, Tile& tile) const;
  void finish_rows(const Tile& tile, double noise, bool adds, int channel, View real, View imaginary) const;
  void convolve_pair(ConstView padded, std::span<const int> kernel_channels, View output, Tile& tile) const;

  Shape kernel_;
  fft::Transform across_;
  fft::Transform down_;
  std::vector<Tile> spectra_;
  std::vector<double> norms_;  // of the kernel's channels
  std::vector<Tile> tiles_;    // one for each thread, or one for all
};

}  // namespace pyrblur
