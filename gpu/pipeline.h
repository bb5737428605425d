#pragma once

#include <cstddef>
#include <span>
#include <variant>
#include <vector>

#include "core/plan/plan.h"
#include "gpu/lookups.h"

namespace pyrblur::gpu {

using Size = PerAxis<int>;
enum class Axis { x, y };

// What a device can do. The defaults are what any GL 3.3 or GLES 3 device can.
struct Limits {
  int max_side = 1024;                        // of a texture
  std::size_t memory = std::size_t{1} << 30;  // for the textures that are in use at once
  bool linear_filtering = false;              // of 32-bit floats
  bool compute = false;
  // Drivers reset a device that spends about two seconds on one command. This takes a slow GPU a quarter.
  double fetches_per_draw = 0x1p28;
  bool rectangle_textures = false;  // whose lookups count in texels
};

// Any step, by exact fetches with weights from a table.
struct TableDraw {
  Axis axis;
  AxisFilter filter;
};

// Up to four bilinear lookups for each pixel.
struct LookupDraw {
  PerAxis<AxisLookups> axes;
  PerAxis<Edge> edge;
};

// A convolution by lookups that each stand for two taps. Its input is padded, so that none leaves it.
struct MergedDraw {
  Axis axis;
  std::vector<Lookup> lookups;
};

// A convolution by a compute shader that keeps its texels in shared memory.
struct CachedDraw {
  Axis axis;
  AxisFilter filter;
};

// Part of a DiscPlan's output, from part of its level.
struct DiscDraw {
  const DiscPlan* plan;
  PerAxis<int> first_pixel;
  PerAxis<int> first_texel;
};

// The share of a pass's input that its last draw adds: see Pass::keep.
struct Keep {
  float share = 0;
  PerAxis<int> offset;
  PerAxis<Edge> edge;
};

// Fills one texture from the one before.
struct Draw {
  Size size;
  std::variant<TableDraw, LookupDraw, MergedDraw, CachedDraw, DiscDraw> work;
  bool starts_pass = false;
  Keep keep;
};

// What a device does between one upload and one read-back.
struct Pipeline {
  Size input;
  std::vector<Draw> draws;
  double fetches_per_draw = Limits{}.fetches_per_draw;
  bool rectangle_textures = false;

  // The allocated size of the texture that draw `index` reads; one past the last draw is the result.
  Size storage(std::size_t index) const;
  std::size_t peak_bytes() const;
  // Of its input and its result, as floats.
  std::size_t staging_bytes(int channels) const;
  bool fits(const Limits& limits) const;
};

// How many taps one channel of a pass takes in all, if its axes are done in this order.
double taps_in_order(const AxisFilter& first, const AxisFilter& second);

// The draws that do `passes` on a device with these abilities. They may be too large for it.
Pipeline lower(std::span<const Pass> passes, bool direct, const Limits& limits);

}  // namespace pyrblur::gpu
