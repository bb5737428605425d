#pragma once

#include <span>

#include "core/ops/graph_builder.h"

namespace pyrblur::ops {

// One output of a job, and the result that goes to it.
struct Destination {
  PictureOutput& output;
  ResultChoice choice;
};

// Applies the steps to every part of the job's input, and finishes the outputs. Memory is reserved before any
// pixel is read. If there is room, the outputs share one graph, and so one decoding and all other common
// work. Otherwise they are made one after the other.
void run(const Job& job, const Steps& steps, std::span<const Destination> destinations);

}  // namespace pyrblur::ops
