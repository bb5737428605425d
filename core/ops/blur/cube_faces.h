#pragma once

#include <array>

#include "core/engine/plan/plan.h"

// This file describes the faces of a cube map, and sampling grids on those faces.
namespace pyrblur::cube {

inline constexpr int kFaces = 6;

using Direction = std::array<float, 3>;

inline float dot(const Direction& a, const Direction& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

struct Face {
  Direction centre;
  Direction right;
  Direction down;
};

// The faces are in OpenEXR's layout: +X, -X, +Y, -Y, +Z and -Z.
inline constexpr Face kLayout[kFaces] = {
    {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}},  {{-1, 0, 0}, {0, 0, -1}, {0, -1, 0}},
    {{0, 1, 0}, {1, 0, 0}, {0, 0, -1}},  {{0, -1, 0}, {1, 0, 0}, {0, 0, 1}},
    {{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}}, {{0, 0, -1}, {1, 0, 0}, {0, -1, 0}}};

// A FaceAxis is a row of evenly spaced sample positions along one axis of a face, whose edges are at -1 and
// 1.
struct FaceAxis {
  int spans;   // the number of intervals between the two edges
  int margin;  // the number of positions beyond each edge

  int count() const { return spans + 1 + 2 * margin; }
  double spacing() const { return 2.0 / std::max(spans, 1); }
  double place(int index) const { return (index - margin - spans / 2.0) * spacing(); }
  double index(double place) const { return place / spacing() + margin + spans / 2.0; }
};

// Returns a plan that reduces a face's pixels to a coarser grid of nodes, or expands the nodes to pixels
// again. The nodes have a margin and the pixels have none. The splines are scaled to the nodes' spacing.
Plan spline_plan(FaceAxis from, FaceAxis to);

}  // namespace pyrblur::cube
