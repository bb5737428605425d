#pragma once

#include "cli/batch/job.h"
#include "cli/commands/blur_options.h"

namespace pyrblur::cli {

// Blurs each pixel by the size times the job's side input there.
void blur_by_map(batch::Job& job, const BlurOptions& options);

}  // namespace pyrblur::cli
