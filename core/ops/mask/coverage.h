#pragma once

#include <cstddef>
#include <vector>

#include "core/graph/mix.h"
#include "core/ops/common/side_plane.h"

// Turns a mask file and rectangles into the coverage of a canvas.
namespace pyrblur::ops {

struct CoverageSpec {
  Shape shape;                  // This is the size of the canvas, with one channel.
  std::vector<Window> regions;  // These count from the corner of the canvas.
  bool is_inverted = false;
  PerAxis<double> feather;  // This is a sigma, along the stored axes.
};

// Rectangles alone need only a few rows of memory. The coverage has no areas if nothing is selected.
graph::Coverage coverage_of_regions(const CoverageSpec& spec);
std::size_t coverage_of_regions_bytes(const CoverageSpec& spec);

// With a file, the coverage is a whole plane in memory.
graph::Coverage coverage_of_file(const CoverageSpec& spec, const SidePlane& file, Backend& backend);
std::size_t coverage_of_file_bytes(const CoverageSpec& spec, const SidePlane& file, Backend& backend);

}  // namespace pyrblur::ops
