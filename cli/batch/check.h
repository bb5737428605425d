#pragma once

#include "cli/batch/plan.h"

namespace pyrblur::cli::batch {

// Removes each job whose input was found by a folder search but is really the output that an earlier run, or
// another shard, made from another input.
void drop_earlier_results(std::vector<PlannedJob>& jobs, const Planner& planner, const Settings& settings);

// Throws UsageError if running the jobs would lose anything: two outputs in one place, an input overwritten,
// a pipe read twice, or an image sent to a terminal. `jobs` must include the jobs of all shards.
void check_plan(std::span<const PlannedJob> jobs, const Settings& settings);

}  // namespace pyrblur::cli::batch
