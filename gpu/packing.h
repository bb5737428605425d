#pragma once

#include <optional>

#include "core/image/rows.h"
#include "core/pixel/convert.h"
#include "core/plan/plan.h"

namespace pyrblur::gpu {

inline constexpr int kMostChannels = 4;  // of a texture

// The form in which pixels cross to a device or back. The first and the last shader convert it.
struct Packing {
  // Rows are whole texels of four 32-bit words, which every driver moves without converting them.
  static constexpr std::size_t kTexelBytes = 16;

  int channels = 0;
  SampleType type = SampleType::f32;
  int srgb_channels = 0;  // a bit for each
  int straight_alpha = -1;

  // Nothing if the shaders do not know this encoding, or if it is of floats anyway.
  static std::optional<Packing> of(const Encoding* encoding);

  // Anything but floats, which the host converts.
  bool is_stored() const { return type != SampleType::f32; }
  std::size_t row_bytes(int width) const { return sample_bytes(type) * channels * width; }
  std::size_t row_texels(int width) const { return (row_bytes(width) + kTexelBytes - 1) / kTexelBytes; }
};

struct Packings {
  Packing input;
  Packing output;
};

// The leanest that will do. A result that might be clipped comes back as floats, for the sink to count them.
Packings packings_for(const Plan& plan, const RowSource& source, const RowSink& sink);

}  // namespace pyrblur::gpu
