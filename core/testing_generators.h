#pragma once

#include <rapidcheck.h>

#include <cmath>

#include "core/image/edge.h"

// These functions draw random values inside a RapidCheck property. Each covers its whole range from the first
// run on.
namespace pyrblur::testing {

inline int between(int least, int most) { return *rc::gen::resize(100, rc::gen::inRange(least, most + 1)); }

// Draws uniformly on a logarithmic scale.
inline double scale_between(double least, double most) {
  return least * std::pow(most / least, between(0, 10000) / 1e4);
}

// Draws any position on an axis, but half the time one of the outermost three at either end.
inline int near_an_end(int length) {
  if (between(0, 1) == 0) return between(0, length - 1);
  return floor_mod(between(-3, 2), length);
}

inline PerAxis<Edge> any_edges() {
  return {static_cast<Edge>(between(0, 3)), static_cast<Edge>(between(0, 3))};
}

}  // namespace pyrblur::testing
