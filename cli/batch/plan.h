#pragma once

#include "cli/batch/target.h"

namespace pyrblur::cli::batch {

struct PlannedOutput {
  Output output;
  Place place;
  bool skipped = false;  // --skip-existing or --update skips this output.
};

struct PlannedJob {
  std::vector<Input> inputs;  // There are several only if the recipe merges its inputs.
  std::vector<Input> side_inputs;
  std::vector<PlannedOutput> outputs;
  std::string problem;    // This says why the job must fail, if that is already known.
  bool is_trial = false;  // The job runs only for a survey, and its results are discarded.

  const Input& input() const { return inputs.front(); }
  std::size_t file_count() const { return inputs.size() + side_inputs.size() + outputs.size(); }
  bool is_skipped() const;
  bool belongs_to(const Shard& shard) const;
};

// Works out the names of each input's outputs. A Planner writes nothing, and opens an input only if a name
// depends on its header.
class Planner {
 public:
  // Throws UsageError for the mistakes that show in the command line alone.
  Planner(const Settings& settings, const Recipe& recipe);

  InputList find_inputs() const;
  const Target* target_of(const Output& output) const;  // Returns null for --in-place.

  // Returns whether every output is a pipe or has a frame number in its name.
  bool takes_frames_one_by_one() const;
  // Returns an upper bound on the files of one job. No input is opened, so the bound assumes as many levels
  // as any picture can have.
  std::size_t most_files_per_job() const;
  std::vector<PlannedJob> plan(InputList list) const;
  PlannedJob plan_job(std::vector<Input> inputs, bool is_batch) const;

 private:
  struct SideInput {
    NameTemplate name;
    std::optional<Input> shared;  // This is set if all jobs use the same file.
  };

  void add_outputs(PlannedJob& job, FieldValues values, bool is_batch) const;
  void add_output(PlannedJob& job, Output output) const;

  const Settings& settings_;
  const Recipe& recipe_;
  std::vector<Target> targets_;
  std::vector<SideInput> side_inputs_;
};

}  // namespace pyrblur::cli::batch
