#pragma once

#include "cli/batch/file_job.h"

namespace pyrblur::cli::batch {

// Reports what happened to each output: to the user, and with --json to a program. Only one thread may use a
// Report at a time.
class Report {
 public:
  Report(const Settings& settings, const Recipe& recipe) : settings_(settings), recipe_(recipe) {}

  void add(const JobResult& result);
  // Prints the final totals, and returns the exit code of the run.
  ExitCode close() const;

 private:
  enum class Status { ok, skipped, failed };

  void print_record(const JobResult& result, const Output& output, Status status) const;

  const Settings& settings_;
  const Recipe& recipe_;
  Stopwatch stopwatch_;
  std::size_t written_ = 0;
  std::size_t skipped_ = 0;
  std::size_t failed_ = 0;
};

}  // namespace pyrblur::cli::batch
