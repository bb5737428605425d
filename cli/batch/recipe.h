#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/batch/settings.h"
#include "core/io/format_table.h"
#include "core/io/ocio/colour_config.h"
#include "core/ops/step.h"

namespace pyrblur::cli::batch {

// An option whose value names a file for each job, either plainly or by a template or a frame pattern.
struct NamedPath {
  std::string option;  // Messages quote this name, such as "--mask".
  std::string value;   // This is empty if the option was not given.
};

// One file that a job writes.
struct Output {
  int target = 0;  // This is an index into Recipe::targets, or 0 if that list is empty.
  int size = 0;    // This is an index into Recipe::sizes, or 0 if that list is empty.
  int level = 0;
  std::string name;
};

// What a command line asks to be done to each input, and what follows from that for the files of a job.
struct Recipe {
  ops::Steps steps;

  // If the last step has options of its own for its outputs, these take the place of -o. At least one needs a
  // value.
  std::vector<NamedPath> targets;
  // These are the values of {size}. Each target gets one output for each of them.
  std::vector<std::string> sizes;
  // A job reads these files beside its input, as ops::Job::images, so nothing may overwrite them.
  std::vector<NamedPath> side_inputs;
  std::shared_ptr<const io::ColourConfig> colour_config;  // This is set if a step has opened one.

  // The remaining members gather the traits of the steps; see ops::Traits. A flag is set if any step sets it,
  // but only the first step can read stored values. The format is the last that a step names, and the cause
  // is set only for a chain of one step.
  bool has_levels = false;
  bool merges_inputs = false;
  bool reads_stored_values = false;
  bool wants_whole_range = false;
  bool needs_lossless = false;
  const io::FileFormat* default_format = nullptr;
  std::string cpu_only_cause;
  ops::Operation* surveyor = nullptr;  // This is the operation that wants a survey, if one does.
};

// Checks each step, and gathers what they need. Throws UsageError if the options do not go together.
Recipe make_recipe(ops::Steps steps, const Settings& settings);

}  // namespace pyrblur::cli::batch
