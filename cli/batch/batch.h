#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/batch/job.h"
#include "cli/batch/settings.h"
#include "cli/exit_code.h"

// The layer between a command and the files: plan the jobs, check the plan, run it, report.
//
// A command declares Settings, fills in a Recipe and calls run(). What it sets beside `process`:
//
//   one image to one image      nothing, or `sizes` (BlurOptions::apply_to)
//   outputs with own options    `targets`; Output::target tells them apart
//   one output for each level   `level_count`; Output::level tells them apart
//   many inputs, one output     `merges_inputs`
//   a mask, a map               `side_inputs`
//   another kind of image       `default_format`
//
// A command that takes no images does not use this layer.
namespace pyrblur::cli::batch {

// An option whose value names a file for each job: plainly, by a template or by a frame pattern.
struct NamedPath {
  std::string option;  // "--mask", for messages
  std::string value;   // empty if the option was not given
};

struct Recipe {
  // Where the outputs go, if not to -o. These may be folders or pipes too. At least one must have a value.
  std::vector<NamedPath> targets;
  // The values of {size}. Each target gets an output for each.
  std::vector<std::string> sizes;
  // If set, each target gets an output for each {level} from 0. Every header is read before the first write.
  std::function<int(const io::Reader&)> level_count;
  // All inputs, in the order given, make one job, which is named after the first.
  bool merges_inputs = false;
  // Files that a job reads beside its input, and that nothing may overwrite.
  std::vector<NamedPath> side_inputs;
  // Takes the place of the input's format where neither --format nor the output's name gives one.
  std::string default_format;
  // The outputs are added or multiplied up again, so they must not inherit a lossy compression.
  bool lossless = false;
  // If the work has no GL form, the option that is the cause, such as "--method iir".
  std::string cpu_only;

  // Reserves memory, then writes each of job.outputs(). Runs for several jobs at once. Whatever it throws
  // fails this job alone, and none of its outputs appear.
  std::function<void(Job&)> process;
};

// Throws UsageError before anything is written, and Error if the run cannot start.
ExitCode run(const Settings& settings, const Recipe& recipe);

}  // namespace pyrblur::cli::batch
