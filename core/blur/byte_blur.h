#pragma once

#include <cstdint>

#include "core/blur/blur.h"

namespace pyrblur {

// Interleaved bytes. `stride` may be negative.
template <class Byte>
struct ByteRows {
  Byte* first;
  std::ptrdiff_t stride;
  Byte* row(int y) const { return first + y * stride; }
};

// A narrow Gaussian on bytes that have no curve, in fixed point, which takes half the instructions of floats.
// The result is within 0.6 of a step. Returns false, having done nothing, if the blur or the processor does
// not suit.
bool blur_bytes_directly(const BlurSpec& spec, Shape shape, ByteRows<const std::uint8_t> input,
                         ByteRows<std::uint8_t> output);

}  // namespace pyrblur
