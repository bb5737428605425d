#pragma once

#include "cli/batch/file_job.h"

namespace pyrblur::cli::batch {

struct Stages {
  std::function<std::optional<PlannedJob>()> next;  // one call at a time; nothing ends the run
  std::function<void(JobResult&)> deliver;          // several at once, each right after its job
  std::function<void(JobResult&)> finish;           // one at a time
  std::size_t files_per_job = 1;                    // the most inputs and outputs that one job has
  bool in_order = false;                            // whether `finish` keeps the order of `next`
};

// Runs as many jobs at once as there are threads and memory for. Threads without a job of their own join in
// the parallel loops of the others. `total` is the number of jobs that are not skipped, if it is known.
// Throws Error if the backend that was asked for cannot be had.
void run_pipeline(const Settings& settings, const Recipe& recipe, std::optional<std::size_t> total,
                  const Stages& stages);

}  // namespace pyrblur::cli::batch
