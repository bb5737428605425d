#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/ops/step.h"

namespace pyrblur::ops {

// Picks one of a chain's results.
struct ResultChoice {
  int size = 0;    // This is an index into the sizes of the step that has several.
  int result = 0;  // This is an index into the results of the last step.
};

// A result of a step, before the step's mask is applied. The mask of the last step is applied together with
// the output's format, because differences are centred on one half in an integer output, and in the selection
// only.
struct StepResult {
  NodePtr effect;
  NodePtr original;                           // This is the step's input.
  std::shared_ptr<graph::CoverageNode> mask;  // This is null if the step has no mask.
  graph::PartialCoverage partial = graph::PartialCoverage::blends;

  // Returns the finished picture. `integer_curve` is set if it will be stored as integers, with that curve.
  NodePtr finish(const std::optional<Curve>& integer_curve = {}) const;
};

// Builds the graphs of a chain, one part of a job's input at a time.
class GraphBuilder {
 public:
  // The job and the steps must outlive the builder, and the builder must outlive its graphs.
  GraphBuilder(const Job& job, const Steps& steps, bool is_nan_aware);

  // Returns the chosen results for a part that has channels. They share the nodes that they have in common.
  std::vector<StepResult> build(int part, const std::vector<ResultChoice>& choices);
  // Returns all the results that the last step has for the input's first picture, with one of the sizes.
  const std::vector<Picture>& first_results(int size = 0);
  // Describes what becomes of a part that holds only data. Returns nothing if the part is left out.
  std::optional<Picture> carry_data_part(int part, int result) const;

 private:
  Context context_for(const NodePtr& input, int part, std::size_t step, int size);
  std::vector<StepResult> apply(std::size_t step, const NodePtr& input, const NodePtr& valid_input,
                                const Context& context) const;
  std::vector<StepResult> run_step(const NodePtr& input, int part, std::size_t step, int size);
  NodePtr run_steps(NodePtr input, int part, std::size_t first, std::size_t last, int size);

  const Job& job_;
  const Steps& steps_;
  bool is_nan_aware_;
  // This is the index of the step that has several sizes, or else of the last step. All the sizes share the
  // nodes of the earlier steps.
  std::size_t fork_;
  int first_picture_;
  std::map<int, std::vector<Picture>> first_results_;  // The key is the index of a size.
  // This holds the state behind each Context::shared_by_parts. The key is the index of a step and of a size.
  std::map<std::pair<std::size_t, int>, std::shared_ptr<void>> shared_by_parts_;
};

}  // namespace pyrblur::ops
