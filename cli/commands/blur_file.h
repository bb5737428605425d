#pragma once

#include "cli/batch/job.h"
#include "cli/commands/blur_options.h"

namespace pyrblur::cli {

// Blurs every part of the job's input into each of its outputs.
void blur_file(batch::Job& job, const BlurOptions& options);

}  // namespace pyrblur::cli
