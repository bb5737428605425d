#pragma once

#include "cli/batch/job.h"
#include "cli/commands/blur_options.h"

namespace pyrblur::cli {

// Blurs the input's pages as the slices of one volume.
void blur_stack(batch::Job& job, const BlurOptions& options, double sigma_z);

}  // namespace pyrblur::cli
