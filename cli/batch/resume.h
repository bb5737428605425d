#pragma once

#include <span>

#include "cli/batch/plan.h"

namespace pyrblur::cli::batch {

// Arranges that, if the run is cut short, its last message says how to do the rest of `jobs`. Files that
// replace themselves must not be done twice, so those that are left are written to a list for --files-from.
void prepare_resume_advice(std::span<const PlannedJob> jobs, const Settings& settings);

}  // namespace pyrblur::cli::batch
