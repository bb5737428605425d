#pragma once

#include <cstdint>

#include "core/ops/blur/blur.h"

namespace pyrblur {

// ByteRows points to rows of interleaved 8-bit samples. `stride` is in bytes, and may be negative.
template <class Byte>
struct ByteRows {
  Byte* first;
  std::ptrdiff_t stride;
  Byte* row(int y) const { return first + y * stride; }
};

// Applies a narrow Gaussian to bytes that have no transfer curve. It works in fixed point, which takes half
// the instructions of floats. The result is within 0.6 of an 8-bit step. Returns false, having done nothing,
// if the blur or the processor is not suitable.
bool blur_bytes_directly(const BlurSpec& spec, Shape shape, ByteRows<const std::uint8_t> input,
                         ByteRows<std::uint8_t> output);

}  // namespace pyrblur
