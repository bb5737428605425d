#pragma once

#include <span>

#include "cli/batch/plan.h"

namespace pyrblur::cli::batch {

// Arranges that, if the run is cut short, its last message says how to run the rest of `jobs`. A file that is
// replaced by its own result must not be processed twice, so the remaining such files are written to a list
// for --files-from.
void prepare_resume_advice(std::span<const PlannedJob> jobs, const Settings& settings);

}  // namespace pyrblur::cli::batch
