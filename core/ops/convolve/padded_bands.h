#pragma once

#include <span>

#include "core/engine/work.h"
#include "core/image/edge.h"

namespace pyrblur {

// PaddedBands streams a picture through a convolution in bands of rows. Each band is padded with the border
// that the edge rules give it.
struct PaddedBands {
  PerAxis<int> size;  // the picture's width and height
  PerAxis<Edge> edge;
  Shape kernel;
  PerAxis<int> centre;
  int rows = 0;  // the number of output rows in a band

  // This function convolves one band. `padded` is larger than `output` by the kernel's size less one along
  // each axis.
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
