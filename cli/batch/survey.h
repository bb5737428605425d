#pragma once

#include <span>

#include "cli/batch/plan.h"

namespace pyrblur::cli::batch {

// If an operation wants a survey, this runs a sample of the jobs, writes nothing, and then ends the survey.
// `jobs` are those of all the shards, so that every shard takes the same sample.
void survey(std::span<const PlannedJob> jobs, const Settings& settings, const Recipe& recipe);

}  // namespace pyrblur::cli::batch
