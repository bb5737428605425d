#pragma once

#include <vector>

#include "core/plan/filters.h"
#include "core/plan/plan.h"

// The papers' masks as operations on an axis without ends, and how they become steps on one that has ends.
namespace pyrblur {

// Fine pixels from `factor * i + first` on, as coarse pixel i weighs them or spreads over them.
struct Footprint {
  int factor = 1;
  int first = 0;
  KernelWeights weights{1};

  // For one level: even masks are centred between pixels 2i and 2i + 1, odd ones on pixel 2i.
  static Footprint of(const KernelWeights& kernel) {
    return {2, -static_cast<int>((kernel.size() - 1) / 2), kernel};
  }
  int taps() const { return static_cast<int>(weights.size()); }
  double centre() const { return first + (taps() - 1) / 2.0; }
};

// The footprint of a level two steps up from the pixels that `fine` covers.
Footprint chain(const Footprint& fine, const Footprint& coarse);
Footprint repeat(const KernelWeights& kernel, int levels);
// a * share_a + b * share_b, for equal factors.
Footprint mix(const Footprint& a, double share_a, const Footprint& b, double share_b);
// Moved to a whole or half `centre`. Half a pixel takes one more (1 1) / 2.
Footprint centred_at(Footprint footprint, double centre);

// The stored part of a level, and the rule that gives the rest.
struct Level {
  Range stored;
  Edge edge;
};

// A Step whose indices are those of the level, negative ones included.
struct Stencil {
  int stride = 1;
  std::vector<int> starts{0};
  std::vector<KernelWeights> kernels{{1}};  // of equal length

  static Stencil reduction(const Footprint& footprint) {
    return {footprint.factor, {footprint.first}, {footprint.weights}};
  }
  static Stencil expansion(const Footprint& footprint);
  // share * (down and up again) + keep * input, for footprints of one level with the same centre.
  static Stencil round_trip(const Footprint& down, const Footprint& up, double share, double keep);

  int start(int output) const;
  Range support(Range outputs) const;
  AxisFilter place(const Level& input, Range outputs) const;
};

}  // namespace pyrblur
