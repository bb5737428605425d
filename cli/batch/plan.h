#pragma once

#include "cli/batch/target.h"

namespace pyrblur::cli::batch {

struct PlannedOutput {
  Output output;
  Place place;
  bool skipped = false;  // by --skip-existing
};

struct PlannedJob {
  std::vector<Input> inputs;  // several only if the recipe merges them
  std::vector<Input> side_inputs;
  std::vector<PlannedOutput> outputs;
  std::string problem;  // why it must fail, if that is known already

  const Input& input() const { return inputs.front(); }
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
