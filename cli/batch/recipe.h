#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/io/format_table.h"
#include "core/io/ocio/colour_config.h"
#include "core/ops/common/side_plane.h"

// What a command line asks to be done to each input.
namespace pyrblur::cli::batch {

// An option whose value names a file for each job: plainly, by a template or by a frame pattern.
struct NamedPath {
  std::string option;  // "--mask", for messages
  std::string value;   // empty if the option was not given
};

// One file that a job writes.
struct Output {
  int target = 0;  // index into Recipe::targets
  int size = 0;    // index into Recipe::sizes
  int level = 0;
  std::string name;
};

// The files of one job, open.
struct Files {
  std::string name;                    // of its first input
  std::vector<ops::SideInput> merged;  // its other inputs
  std::vector<ops::SideInput> sides;   // for Recipe::side_inputs; integer pixels are read as stored
};

// What to do to a job's input.
struct Operations {
  std::optional<ops::Operation> shared;              // first, for all outputs
  std::function<ops::Operation(const Output&)> own;  // and then for each
  int level_count = 1;
};

struct Recipe {
  // Where the outputs go, if not to -o. These may be folders or pipes too. At least one must have a value.
  std::vector<NamedPath> targets;
  // The values of {size}. Each target gets an output for each.
  std::vector<std::string> sizes;
  // Each target gets an output for each {level} from 0. Every header is read before the first write.
  bool has_levels = false;
  // All inputs, in the order given, make one job, which is named after the first.
  bool merges_inputs = false;
  // Files that a job reads beside its input, and that nothing may overwrite.
  std::vector<NamedPath> side_inputs;
  // The input's curve is not undone.
  bool reads_stored_values = false;
  // The input's whole range is wanted, though the output cannot hold it.
  bool maps_tones = false;
  std::shared_ptr<const io::ColourConfig> colour_config;  // if a step has opened one
  // Takes the place of the input's format where neither --format nor the output's name gives one.
  const io::Format* default_format = nullptr;
  // The outputs are added or multiplied up again, so they must not inherit a lossy compression.
  bool lossless = false;
  // If the work has no GL form, the option that is the cause, such as "--method iir".
  std::string cpu_only;

  // Runs for several jobs at once. Whatever it throws fails this job alone.
  std::function<Operations(pyrblur::Input&, const Files&)> operations;

  // If this is set, `operations` first run on a sample of the jobs, and nothing is written. The sample is the
  // same in every shard. This is called after that.
  std::function<void()> end_survey;

  // Returns the file's index among Files::sides.
  int add_side_input(NamedPath path) {
    side_inputs.push_back(std::move(path));
    return static_cast<int>(side_inputs.size()) - 1;
  }
};

}  // namespace pyrblur::cli::batch
