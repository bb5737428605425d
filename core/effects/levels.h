#pragma once

#include <vector>

#include "core/backend.h"

// Gaussian and Laplacian pyramids. Users keep these levels in files, so the filters below must never change.
namespace pyrblur {

// Half the size, rounded up.
Shape next_level(Shape shape);
// Down to a single pixel, level 0 included.
int level_count(Shape shape);

// (1 3 3 1) / 8 on each axis, with mirrored edges.
Plan level_reduction(Shape fine);
// Quadratic B-spline subdivision, (3 1) / 4 and (1 3) / 4, with mirrored edges.
Plan level_expansion(Shape fine);

// Levels 1 to `count` - 1 of `source`.
std::vector<Image> reduced_levels(Backend& backend, RowSource& source, int count);

// fine + sign * (`coarse` expanded): -1 makes a Laplacian level, and 1 undoes that.
void add_expanded(Backend& backend, ConstView fine, float sign, ConstView coarse, RowSink& sink);

// The image with these Laplacian levels, each the next_level() of the one before. `sink` may overwrite
// `finest`.
void collapse(Backend& backend, ConstView finest, std::vector<Image> coarser, RowSink& sink);

// The memory of all the levels above an image, and of making them upright from one of that EXIF orientation.
std::size_t levels_bytes(Backend& backend, Shape shape, int orientation = 1);

}  // namespace pyrblur
