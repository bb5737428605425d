#pragma once

#include "cli/batch/report.h"

namespace pyrblur::cli::batch {

// Runs a job for each PNM, JPEG or PNG picture in the pipe `source`, numbered from 1, in constant memory. An
// output with a frame pattern gets a file for each. A pipe gets each frame as it is finished. A plain file
// gets them all, and appears at the end.
void run_frame_stream(const Input& source, const Planner& planner, const Settings& settings,
                      const Recipe& recipe, Report& report);

}  // namespace pyrblur::cli::batch
