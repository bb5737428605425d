#pragma once

#include "cli/batch/job.h"

namespace pyrblur::cli {

// A mask, a width map or a depth map: the job's first side input, as one channel.
struct SidePlane {
  std::string preferred_channel;  // taken if the file has it; otherwise the main layer's luminance is
  bool resamples = false;         // otherwise a plane of another size is an error

  // Laid over the part's display window, or its whole canvas, as both are displayed. May hold NaN.
  Image read(batch::Job& job, const io::Part& part) const;
  static std::size_t bytes(batch::Job& job, const io::Part& part);
};

}  // namespace pyrblur::cli
