#pragma once

#include "core/ops/blur/blur_operation.h"

namespace pyrblur::ops {

struct Split {
  Blur smoothing;
  bool edge_aware = false;
  double edge_stops = 1;  // variation well above this stays in an edge-aware base
};

// The two layers whose product is the picture. The operations that one Splitter makes share what they
// compute, so it serves one input, on one thread.
class Splitter {
 public:
  Splitter();

  // One channel: 2 to the power of the smoothed log luminance.
  Operation base(const Split& split) const { return layer(split, true); }
  // Every colour channel divided by that. Alpha is unchanged.
  Operation detail(const Split& split) const { return layer(split, false); }

 private:
  struct Kept;

  Operation layer(const Split& split, bool is_base) const;

  std::shared_ptr<Kept> kept_;
};

}  // namespace pyrblur::ops
