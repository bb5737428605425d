#pragma once

#include <algorithm>

namespace pyrblur {

// What lies beyond the border. In SciPy's words: reflect, nearest, wrap and constant.
enum class Edge { mirror, clamp, wrap, zero };

// Pictures of all directions, which have no border.
enum class Sphere {
  none,
  latlong,  // equirectangular
  cube,     // six faces, one below the other, as in OpenEXR
};

// Whether the extended axis repeats, rather than ending in a constant.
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

// The sample that stands at `index` of an axis extended without end, or -1 where it is zero.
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
