#pragma once

#include <functional>

#include "cli/batch/job.h"

namespace pyrblur::cli {

// A mask, a width map or a depth map: the job's first side input, as one channel for part `index` of its
// input. A file with a picture for each of the input's gives each its own, and any other gives all its first.
struct SidePlane {
  bool resamples = false;  // otherwise a plane of another size is an error
  // Reads a part's whole canvas. If this is not set or gives no pixels, the main layer's luminance is taken.
  std::function<Image(io::Reader&, int part)> read_preferred;

  // Laid over the part's display window, or its whole canvas, as both are displayed. May hold NaN.
  Image read(batch::Job& job, int index) const;
  static std::size_t bytes(batch::Job& job, int index);
};

}  // namespace pyrblur::cli
