#pragma once

#include "core/ops/operation.h"

namespace pyrblur::ops {

// One output of a job, and the last operation on the way to it.
struct Branch {
  Operation operation;
  Output& output;
};

// Applies `shared`, if there is one, and then each branch's operation to every part of the job's input, and
// finishes the outputs. Memory is reserved before any pixel is read. If there is room, the branches share one
// decode and one run of `shared`.
void run(Job& job, const std::optional<Operation>& shared, std::span<const Branch> branches);

}  // namespace pyrblur::ops
