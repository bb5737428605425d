#pragma once

#include <vector>

#include "core/engine/backend.h"

// These functions build and collapse Gaussian and Laplacian pyramids. Users keep these levels in files, so
// the filters below must never change.
namespace pyrblur {

// Returns half the size, rounded up.
Shape next_level(Shape shape);
// Returns the number of levels down to a single pixel, level 0 included.
int level_count(Shape shape);

// Returns the plan that halves `fine` with the kernel (1 3 3 1) / 8 on each axis, and mirrored edges.
Plan level_reduction(Shape fine);
// Returns the plan that expands the next level to `fine` by quadratic B-spline subdivision, (3 1) / 4 and (1
// 3) / 4, with mirrored edges.
Plan level_expansion(Shape fine);

// Returns levels 1 to `count` - 1 of the Gaussian pyramid of `source`.
std::vector<Image> reduced_levels(Backend& backend, RowSource& source, int count);

// Writes fine + sign * (`coarse` expanded). A sign of -1 makes a Laplacian level, and 1 undoes that.
void add_expanded(Backend& backend, ConstView fine, float sign, ConstView coarse, RowSink& sink);

// Rebuilds an image from its Laplacian levels. Each level must have the next_level() shape of the one before.
// `sink` may overwrite `finest`.
void collapse(Backend& backend, ConstView finest, std::vector<Image> coarser, RowSink& sink);

// Returns the bytes needed for all the levels above an image.
std::size_t levels_bytes(Backend& backend, Shape shape);

}  // namespace pyrblur
