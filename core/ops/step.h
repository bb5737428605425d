#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/ops/mask/selection.h"
#include "core/ops/operation.h"

namespace pyrblur::ops {

// One operation of a chain, with its mask and the values of its parameters.
struct Step {
  explicit Step(std::unique_ptr<Operation> instance);
  // The parameters point into this object, so it cannot move.
  Step(Step&&) = delete;

  std::unique_ptr<Operation> operation;
  Selection selection;
  Parameters parameters;  // These are the operation's own, followed by those of the mask.

  // The library takes one result of an operation that has several, and may go on working on it.
  std::optional<int> chosen_result;
  std::optional<int> level_count;

  // Throws UsageError if the parameters do not go together.
  void check(const Environment& environment);
  // Returns the sizes as they were typed. The list is empty if the operation has no size.
  std::vector<std::string> size_texts() const;
  // Returns whether the file's stored values can be read for this step, if it is the first, in place of
  // light.
  bool reads_stored_values() const {
    return operation->traits().wants_stored_values && !selection.is_given();
  }
};

// The steps of a chain, in order. The result equals that of running them one by one through float files.
using Steps = std::vector<std::shared_ptr<Step>>;

}  // namespace pyrblur::ops
