#pragma once

#include "core/ops/buffers.h"
#include "pyrblur/chain.h"

// From the terms of the installed headers to those of the engine. All of these throw std::invalid_argument.
namespace pyrblur::api {

void require(bool condition, const char* message);
Edge edge_of(Settings::Edge edge);
ops::Buffer buffer_of(const void* pixels, const Format& format);
bool overlap(const ops::Buffer& a, const ops::Buffer& b);

// Calls `work`, whose UsageError is the caller's mistake.
template <class Work>
auto blaming_arguments(const Work& work) {
  try {
    return work();
  } catch (const UsageError& error) {
    throw std::invalid_argument(error.what());
  }
}

// Runs an operation, on a copy of the input if the output overlaps it.
Warnings run(const ops::Operation& operation, ops::Buffer input, const ops::Buffer& output, Backend& backend,
             bool as_stored = false);

// For one call. Whoever links the library defines this; it throws Error if that backend cannot be had.
std::unique_ptr<Backend> open_backend(Settings::Backend choice);

}  // namespace pyrblur::api
