#pragma once

#include <vector>

#include "core/engine/plan/plan.h"

// A GPU's bilinear lookup weighs two neighbouring texels in one fetch. This file expresses the papers'
// filters as such lookups.
namespace pyrblur::gpu {

// GPUs place a lookup between two texels with 8 fractional bits.
inline constexpr int kSubtexels = 256;

// A Lookup computes weight * ((1 - fraction) * input[texel] + fraction * input[texel + 1]).
struct Lookup {
  int texel = 0;
  float fraction = 0;
  float weight = 1;

  // Returns the lookup at `position`, rounded to what a GPU can address.
  static Lookup at(double position, double weight = 1);
  bool operator==(const Lookup&) const = default;
};

// AxisLookups describes one axis of a draw made of bilinear lookups. With one phase, each output is the sum
// of one or two lookups. With two, outputs take turns between the two lookups. Either way the lookups then
// move on by `stride`.
struct AxisLookups {
  int length = 0;  // the output's length
  int phases = 1;
  int stride = 1;
  std::vector<Lookup> lookups;

  // Returns the lookups that compute output[i] = input[first + i].
  static AxisLookups shifted(int first, int length) { return {.length = length, .lookups = {{first}}}; }

  int per_output() const { return static_cast<int>(lookups.size()) / phases; }
  // Returns the outputs that touch no texel outside the input, not even with a weight of zero. The range may
  // be empty.
  Range interior(int input_length) const;
};

// Returns `filter` as the draws of Kraus and Strengert 2007 and Kraus 2009. The result is empty if its
// kernels have no such form or their offsets are not exact on a GPU. Only the first draw reads outside its
// input.
std::vector<AxisLookups> lookup_chain(const AxisFilter& filter);

}  // namespace pyrblur::gpu
