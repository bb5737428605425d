#pragma once

#include <cfloat>
#include <functional>

#include "core/convolve/fft.h"
#include "core/image/edge.h"
#include "core/image/image.h"

namespace pyrblur {

// One channel of two tiles, but only its samples whose size is above `least` and at most `most`.
struct PairSamples {
  ConstView left;
  ConstView right;  // may have no columns
  int channel;
  float least = 0;
  float most = FLT_MAX;
};

struct Norms {
  double euclidean;
  double largest;
};

// Two real tiles as one complex one, on its way through a Fourier transform and back.
template <class Real>
class TilePair {
 public:
  static std::size_t bytes(PerAxis<int> size);
  // If `is_shared`, each function spreads its work over all threads.
  TilePair(PerAxis<int> size, bool is_shared);

  // Takes the samples, and transforms their rows.
  Norms load(const PairSamples& samples);
  // After load(), makes it the spectrum of a kernel.
  void transform_columns();
  // After load(), convolves it with that kernel, but for the rows' way back.
  void filter_columns(const TilePair& spectrum);
  // Sets or adds to one channel of two views, from `corner` of the tiles on. What is smaller than `noise`
  // becomes 0. Returns the least size of a result.
  Real unload(PerAxis<int> corner, Real noise, bool adds, int channel, View left, View right) const;

 private:
  using Lanes = fft::Lanes<Real>;
  static constexpr int kLanes = Lanes::kCount;

  Lanes* columns(int group) const { return reinterpret_cast<Lanes*>(rows_.row(group)); }
  void share_out(Range groups, const std::function<void(Range)>& work) const;

  fft::Transform<Real> across_;
  fft::Transform<Real> down_;
  bool is_shared_;
  Image memory_;  // an Image, for its huge pages
  View rows_;     // of that: one for each group of kLanes columns
};

}  // namespace pyrblur
