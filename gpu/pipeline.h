#pragma once

#include <cstddef>
#include <span>
#include <variant>
#include <vector>

#include "core/engine/plan/plan.h"
#include "gpu/lookups.h"

// A Pipeline is a plan translated into the draws that a GPU runs. This file makes no GL calls.
namespace pyrblur::gpu {

using Size = PerAxis<int>;
enum class Axis { x, y };

// Limits says what a device can do. The defaults are what any GL 3.3 or GLES 3 device can.
struct Limits {
  int max_side = 1024;                        // the longest side of a texture
  std::size_t memory = std::size_t{1} << 30;  // bytes for the textures in use at once
  bool linear_filtering = false;              // whether 32-bit floats can be interpolated
  bool compute = false;
  // Drivers reset a device that spends about two seconds on one command. This many fetches take a slow GPU a
  // quarter of that time.
  double fetches_per_draw = 0x1p28;
  // Lookups in rectangle textures count in texels, rather than from 0 to 1.
  bool rectangle_textures = false;
};

// A TableDraw runs any AxisFilter, by exact fetches with weights from a table.
struct TableDraw {
  Axis axis;
  AxisFilter filter;
};

// A LookupDraw takes up to four bilinear lookups for each pixel.
struct LookupDraw {
  PerAxis<AxisLookups> axes;
  PerAxis<Edge> edge;
};

// A MergedDraw convolves by lookups that each stand for two taps. Its input is padded, so that no lookup
// leaves it.
struct MergedDraw {
  Axis axis;
  std::vector<Lookup> lookups;
};

// A CachedDraw convolves in a compute shader that keeps its texels in shared memory.
struct CachedDraw {
  Axis axis;
  AxisFilter filter;
};

// A DiscDraw computes part of a DiscPlan's output, from part of its level.
struct DiscDraw {
  const DiscPlan* plan;
  PerAxis<int> first_pixel;
  PerAxis<int> first_texel;
};

// Keep is the share of a pass's input that its last draw adds: see Pass::keep.
struct Keep {
  float share = 0;
  PerAxis<int> offset;
  PerAxis<Edge> edge;
};

// A Draw fills one texture from the previous one.
struct Draw {
  Size size;
  std::variant<TableDraw, LookupDraw, MergedDraw, CachedDraw, DiscDraw> work;
  bool starts_pass = false;
  Keep keep;
};

// A Pipeline is what a device does between one upload and one read-back.
struct Pipeline {
  Size input;
  std::vector<Draw> draws;
  double fetches_per_draw = Limits{}.fetches_per_draw;
  bool rectangle_textures = false;

  // Returns the allocated size of the texture that draw `index` reads. The index after the last draw gives
  // the result's texture.
  Size storage(std::size_t index) const;
  std::size_t peak_bytes() const;
  // Returns the bytes of the staging buffers for the input and the result, as floats.
  std::size_t staging_bytes(int channels) const;
  bool fits(const Limits& limits) const;
};

// Returns how many taps one channel of a pass takes in all, if its axes are done in this order.
double taps_in_order(const AxisFilter& first, const AxisFilter& second);

// Translates `passes` into draws for a device with these limits. The result may be too large for the device,
// which Pipeline::fits() tells.
Pipeline lower(std::span<const Pass> passes, bool direct, const Limits& limits);

}  // namespace pyrblur::gpu
