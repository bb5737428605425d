#pragma once

#include <span>

#include "cli/batch/plan.h"

namespace pyrblur::cli::batch {

// A survey lets an operation measure a sample of the inputs before the real run. If an operation wants one,
// this runs a sample of the jobs, writes nothing, and then ends the survey. `jobs` must be the jobs of all
// the shards, so that every shard takes the same sample.
void survey(std::span<const PlannedJob> jobs, const Settings& settings, const Recipe& recipe);

}  // namespace pyrblur::cli::batch
