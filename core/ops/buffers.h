#pragma once

#include "core/ops/operation.h"

namespace pyrblur::ops {

// Pictures in memory that someone else owns: `pages` of them, each below the one before.
struct Buffer {
  std::byte* pixels = nullptr;
  int width = 0;
  int height = 0;             // of one page
  std::ptrdiff_t stride = 0;  // in bytes, and may be negative
  Encoding encoding;
  int alpha = -1;  // even if the encoding has nothing to do about it
  int pages = 1;

  static Buffer of(ConstView image, int alpha = -1);
};

// The buffer is only read. If `as_stored`, its curves are not undone.
std::shared_ptr<Input> buffer_input(Buffer buffer, bool as_stored = false);

// What an operation makes of an input's first picture, without reading a pixel.
Picture result_of(const Operation& operation, Input& input);

// Runs an operation. `output` must have the size and the number of channels of its result, and must not
// overlap any input.
Warnings run_on_buffers(const Operation& operation, const Buffer& input, const Buffer& output,
                        Backend& backend, bool as_stored = false);

}  // namespace pyrblur::ops
