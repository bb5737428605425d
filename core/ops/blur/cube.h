#pragma once

#include "core/engine/work.h"

// This blur treats a cube map, whose six square faces lie one below the other, as a sphere.
namespace pyrblur {

inline bool is_cube_map(Shape shape) { return shape.height == 6L * shape.width; }

// Returns the work that blurs by a Gaussian of the angle between directions. `sigma` is in the pixels at a
// face's centre. Throws Error unless the picture has a cube map's shape.
Work cube_work(Backend& backend, double sigma, Shape shape);

}  // namespace pyrblur
