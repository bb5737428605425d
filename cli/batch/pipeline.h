#pragma once

#include "cli/batch/file_job.h"

namespace pyrblur::cli::batch {

// The callbacks through which run_pipeline() gets its jobs and hands over their results.
struct Stages {
  // Returns the next job, or nothing to end the run. The calls do not overlap.
  std::function<std::optional<PlannedJob>()> next;
  // This is called right after each job, possibly on several threads at once.
  std::function<void(JobResult&)> deliver;
  std::function<void(JobResult&)> finish;  // This is called for one job at a time.
  std::size_t files_per_job = 1;           // This is the most inputs and outputs that one job has.
  bool in_order = false;  // If this is set, `finish` gets the jobs in the order in which `next` gave them.
};

// Runs as many jobs at once as there are threads and memory for. Threads without a job of their own join in
// the parallel loops of the others. `total` is the number of jobs that are not skipped, if it is known.
// Throws Error if the backend that was asked for cannot be had.
void run_pipeline(const Settings& settings, const Recipe& recipe, std::optional<std::size_t> total,
                  const Stages& stages);

}  // namespace pyrblur::cli::batch
