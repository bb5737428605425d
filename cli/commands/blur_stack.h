#pragma once

#include "cli/batch/job.h"
#include "cli/commands/blur_options.h"

namespace pyrblur::cli {

// Throws UsageError unless the options in `spec` can also blur across pages by `sigma_z`.
void validate_stack(const BlurSpec& spec, double sigma_z);

// Blurs the input's pages as the slices of one volume.
void blur_stack(batch::Job& job, const BlurOptions& options, double sigma_z);

}  // namespace pyrblur::cli
