#pragma once

#include <span>

#include "core/image/edge.h"
#include "core/work.h"

namespace pyrblur {

// Streams a picture through a convolution in bands, each with the border that the edge rules give it.
struct PaddedBands {
  PerAxis<int> size;  // of the picture
  PerAxis<Edge> edge;
  Shape kernel;
  PerAxis<int> centre;
  int rows = 0;  // of output in a band

  // `padded` is larger than the rows of `output` by the kernel's size less one.
  using Convolve = std::function<void(RowSource& padded, std::span<float* const> output)>;
  Pump start(RowSource& source, RowSink& sink, const Convolve& convolve) const;
  Cost cost(int channels) const;
  Shape padded_shape(int channels) const {
    return {size.x + kernel.width - 1, std::min(rows, size.y) + kernel.height - 1, channels};
  }

 private:
  Range rows_read(Range band) const;
  Shape output_shape(int channels) const { return {size.x, std::min(rows, size.y), channels}; }
};

}  // namespace pyrblur
