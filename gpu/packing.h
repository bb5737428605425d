#pragma once

#include <optional>

#include "core/engine/plan/plan.h"
#include "core/image/convert.h"
#include "core/image/rows.h"

namespace pyrblur::gpu {

// A texture has at most this many channels.
inline constexpr int kMostChannels = 4;

// A Packing is the form in which pixels travel to a device or back. The first and the last shader convert
// between that form and linear floats.
struct Packing {
  // Rows are whole texels of four 32-bit words, which every driver moves without converting them.
  static constexpr std::size_t kTexelBytes = 16;

  int channels = 0;
  SampleType type = SampleType::f32;
  int srgb_channels = 0;  // has a bit set for each channel with the sRGB curve
  int straight_alpha = -1;

  // Returns the packing for an encoding. Returns nothing if the shaders do not know the encoding, or if its
  // samples are floats anyway.
  static std::optional<Packing> of(const Encoding* encoding);

  // Returns whether pixels travel as they are stored. Otherwise they travel as floats, which the host
  // converts.
  bool is_stored() const { return type != SampleType::f32; }
  std::size_t row_bytes(int width) const { return sample_bytes(type) * channels * width; }
  std::size_t row_texels(int width) const { return (row_bytes(width) + kTexelBytes - 1) / kTexelBytes; }
};

struct Packings {
  Packing input;
  Packing output;
};

// Returns the smallest packings that will do. A result that might be clipped comes back as floats, so that
// the sink can count the clipped samples.
Packings packings_for(const Plan& plan, const RowSource& source, const RowSink& sink);

}  // namespace pyrblur::gpu
