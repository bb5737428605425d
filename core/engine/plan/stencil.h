#pragma once

#include <vector>

#include "core/engine/plan/filters.h"
#include "core/engine/plan/plan.h"

// This file expresses the papers' kernels as operations on an infinite axis, and turns them into AxisFilters
// on a finite one.
namespace pyrblur {

// A Footprint gives the weights that link coarse pixel i to the fine pixels from `factor * i + first` on. A
// reduction gathers with those weights, and an expansion spreads with them.
struct Footprint {
  int factor = 1;
  int first = 0;
  KernelWeights weights{1};

  // Returns a kernel's footprint for one level. A kernel of even length is centred between pixels 2i and 2i +
  // 1, and one of odd length on pixel 2i.
  static Footprint of(const KernelWeights& kernel) {
    return {2, -static_cast<int>((kernel.size() - 1) / 2), kernel};
  }
  int taps() const { return static_cast<int>(weights.size()); }
  double centre() const { return first + (taps() - 1) / 2.0; }
};

// Returns the footprint of reducing by `fine` and then by `coarse`.
Footprint chain(const Footprint& fine, const Footprint& coarse);
// Returns the footprint of reducing `levels` times with `kernel`.
Footprint repeat(const KernelWeights& kernel, int levels);
// Returns a * share_a + b * share_b. The two factors must be equal.
Footprint mix(const Footprint& a, double share_a, const Footprint& b, double share_b);
// Returns the footprint moved to `centre`, which is a multiple of 1/2. A move by half a pixel also convolves
// it with (1 1) / 2.
Footprint centred_at(Footprint footprint, double centre);

// A Level gives the range of a pyramid level that is stored, and the edge rule that supplies the rest.
struct Level {
  Range stored;
  Edge edge;
};

// A Stencil is like an AxisFilter, but is indexed by a level's own coordinates, which may be negative.
struct Stencil {
  int stride = 1;
  std::vector<int> starts{0};
  std::vector<KernelWeights> kernels{{1}};  // one for each phase, all of equal length

  static Stencil reduction(const Footprint& footprint) {
    return {footprint.factor, {footprint.first}, {footprint.weights}};
  }
  static Stencil expansion(const Footprint& footprint);
  // Returns the stencil for share * (the input reduced and expanded again) + keep * input. Both footprints
  // must be for one level and have the same centre.
  static Stencil round_trip(const Footprint& down, const Footprint& up, double share, double keep);

  int start(int output) const;
  Range support(Range outputs) const;
  // Returns the AxisFilter that computes `outputs` from the stored part of `input`.
  AxisFilter place(const Level& input, Range outputs) const;
};

}  // namespace pyrblur
