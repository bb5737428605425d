#pragma once

#include "cli/batch/target.h"

namespace pyrblur::cli::batch {

struct PlannedOutput {
  Output output;
  Place place;
  bool skipped = false;  // by --skip-existing or --update
};

struct PlannedJob {
  std::vector<Input> inputs;  // several only if the recipe merges them
  std::vector<Input> side_inputs;
  std::vector<PlannedOutput> outputs;
  std::string problem;    // why it must fail, if that is known already
  bool is_trial = false;  // its results are dropped

  const Input& input() const { return inputs.front(); }
  std::size_t file_count() const { return inputs.size() + side_inputs.size() + outputs.size(); }
  bool is_skipped() const;
  bool belongs_to(const Shard& shard) const;
};

// Names the outputs of each input. Writes nothing, and opens an input only if a name depends on its header.
class Planner {
 public:
  // Throws UsageError for whatever is wrong with the command line as such.
  Planner(const Settings& settings, const Recipe& recipe);

  InputList find_inputs() const;
  const Target* target_of(const Output& output) const;  // null for --in-place

  // Whether every output is a pipe or has a frame number in its name.
  bool takes_frames_one_by_one() const;
  // Without looking at an input, and so with as many levels as any picture can have.
  std::size_t most_files_per_job() const;
  std::vector<PlannedJob> plan(InputList list) const;
  PlannedJob plan_job(std::vector<Input> inputs, bool is_batch) const;

 private:
  struct SideInput {
    NameTemplate name;
    std::optional<Input> shared;  // if all jobs have the same
  };

  void add_outputs(PlannedJob& job, FieldValues values, bool is_batch) const;
  void add_output(PlannedJob& job, Output output) const;

  const Settings& settings_;
  const Recipe& recipe_;
  std::vector<Target> targets_;
  std::vector<SideInput> side_inputs_;
};

}  // namespace pyrblur::cli::batch
