#pragma once

#include "cli/batch/memory_budget.h"
#include "cli/batch/plan.h"
#include "cli/batch/progress.h"

namespace pyrblur::cli::batch {

// What the jobs of a run share.
struct RunContext {
  const Settings& settings;
  const Recipe& recipe;
  gpu::Backends& backends;
  MemoryBudget& budget;
  Progress& progress;
};

struct JobResult {
  PlannedJob plan;
  // For each planned output that was not skipped, the finished image, until it is delivered.
  std::vector<std::optional<TempFile>> files;
  std::size_t delivered = 0;  // this many outputs, from the first, stand in spite of `error`
  std::string error;          // empty on success
  std::vector<std::string> warnings;
  bool on_gpu = false;
  std::string reason_for_cpu;
  double seconds = 0;
};

// Runs the recipe on one job, into temporary files. A failure is part of the result.
JobResult run_job(PlannedJob plan, const RunContext& context);

// Calls `send` with the index of each of the result's files, until one fails.
void deliver(JobResult& result, const std::function<void(std::size_t, TempFile&)>& send);

}  // namespace pyrblur::cli::batch
