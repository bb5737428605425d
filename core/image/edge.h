#pragma once

#include <algorithm>

// This file defines the edge rules, which extend an image beyond its border, and the index arithmetic for
// them.
namespace pyrblur {

// An Edge says what lies beyond the border. SciPy calls these rules reflect, nearest, wrap and constant.
enum class Edge { mirror, clamp, wrap, zero };

// A Sphere names the layout of an environment map, which shows all directions and so has no border.
enum class Sphere {
  none,
  latlong,  // equirectangular
  cube,     // six faces, one below the other, as in OpenEXR
};

// Returns whether the extended axis repeats, rather than ending in a constant.
constexpr bool is_periodic(Edge edge) { return edge == Edge::mirror || edge == Edge::wrap; }

template <class T>
struct PerAxis {
  T x{};
  T y{};
  bool operator==(const PerAxis&) const = default;
};

constexpr int floor_div(int a, int b) { return a / b - (a % b < 0 ? 1 : 0); }
constexpr int floor_mod(int a, int b) { return a - floor_div(a, b) * b; }
constexpr int ceil_div(int a, int b) { return -floor_div(-a, b); }

// Returns the index of the sample that the edge rule puts at `index`, which may lie outside the axis. Returns
// -1 if the value there is zero.
constexpr int source_index(int index, int length, Edge edge) {
  if (index >= 0 && index < length) return index;
  switch (edge) {
    case Edge::mirror: {
      const int folded = floor_mod(index, 2 * length);
      return folded < length ? folded : 2 * length - 1 - folded;
    }
    case Edge::clamp:
      return std::clamp(index, 0, length - 1);
    case Edge::wrap:
      return floor_mod(index, length);
    case Edge::zero:
      break;
  }
  return -1;
}

}  // namespace pyrblur
