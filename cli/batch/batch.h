#pragma once

#include "cli/batch/recipe.h"
#include "cli/batch/settings.h"
#include "cli/exit_code.h"

namespace pyrblur::cli::batch {

// Runs a recipe on the files that the settings name: plans the jobs, checks the plan, runs it and reports.
// Throws UsageError before anything is written, and Error if the run cannot start.
ExitCode run(Settings settings, const Recipe& recipe);

}  // namespace pyrblur::cli::batch
