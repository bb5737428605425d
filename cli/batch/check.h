#pragma once

#include "cli/batch/plan.h"

namespace pyrblur::cli::batch {

// Removes the jobs whose input was found in a folder but is only what an earlier run, or another shard, has
// made of its neighbour.
void drop_earlier_results(std::vector<PlannedJob>& jobs, const Planner& planner, const Settings& settings);

// Throws UsageError if running the jobs would lose anything: two outputs in one place, an input written over,
// a pipe read twice, or an image sent to a terminal. Give it the jobs of all shards.
void check_plan(std::span<const PlannedJob> jobs, const Settings& settings);

}  // namespace pyrblur::cli::batch
