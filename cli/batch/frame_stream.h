#pragma once

#include "cli/batch/report.h"

namespace pyrblur::cli::batch {

// Runs a job for each PNM, JPEG or PNG picture in the pipe `source`, in constant memory. The frames are
// numbered from 1. An output with a frame pattern gets one file per frame. An output pipe gets each frame as
// soon as it is finished. A plain output file gets all the frames, and appears only at the end.
void run_frame_stream(const Input& source, const Planner& planner, const Settings& settings,
                      const Recipe& recipe, Report& report);

}  // namespace pyrblur::cli::batch
