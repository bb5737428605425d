#pragma once

#include "cli/batch/memory_budget.h"
#include "cli/batch/plan.h"
#include "cli/batch/progress.h"

namespace pyrblur::cli::batch {

// Holds the state that all the jobs of a run share.
struct RunContext {
  const Settings& settings;
  const Recipe& recipe;
  gpu::Backends& backends;
  MemoryBudget& budget;
  Progress& progress;
};

struct JobResult {
  PlannedJob plan;
  // This has one entry per planned output, which holds the finished image until it is delivered. The entry of
  // a skipped output is empty.
  std::vector<std::optional<TempFile>> files;
  // This many outputs, counted from the first, are complete even if `error` is set.
  std::size_t delivered = 0;
  std::string error;  // This is empty on success.
  std::vector<std::string> warnings;
  bool on_gpu = false;
  std::string reason_for_cpu;
  double seconds = 0;
};

// Runs the recipe on one job, and writes the outputs to temporary files. A failure is reported in the result
// instead of being thrown.
JobResult run_job(PlannedJob plan, const RunContext& context);

// Calls `send` with the index and the file of each finished output. It stops at the first failure, which it
// records in `result`.
void deliver(JobResult& result, const std::function<void(std::size_t, TempFile&)>& send);

}  // namespace pyrblur::cli::batch
