#pragma once

#include <span>

#include "cli/batch/plan.h"

namespace pyrblur::cli::batch {

// See Recipe::end_survey; without that, it does nothing. `jobs` are those of all shards.
void survey(std::span<const PlannedJob> jobs, const Settings& settings, const Recipe& recipe);

}  // namespace pyrblur::cli::batch
