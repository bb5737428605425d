#pragma once

#include <stdexcept>

#include "core/ops/buffers.h"
#include "pyrblur/chain.h"

// These functions translate the types of the installed headers into the arguments of the operations. A wrong
// argument throws std::invalid_argument.
namespace pyrblur::api {

using Arguments = std::vector<ops::BufferChain::Argument>;

void require(bool condition, const char* message);
ops::Buffer buffer_of(const void* pixels, const Format& format);
bool overlap(const ops::Buffer& a, const ops::Buffer& b);

Edge edge_of(Settings::Edge edge);
// Returns the value of the parameter --edge.
std::string edge_text(Settings::Edge x, Settings::Edge y);
// Returns the parameters --sigma and --edge.
Arguments arguments_of(const Gaussian& size);

// Returns a message without the dashes of the options that it names, since a library has only parameters.
std::string without_option_dashes(std::string message);

// Calls `work`, and turns a UsageError, which is the caller's mistake, into std::invalid_argument.
template <class Function>
auto blaming_arguments(const Function& work) {
  try {
    return work();
  } catch (const UsageError& error) {
    throw std::invalid_argument(without_option_dashes(error.what()));
  }
}

// Runs a chain. If the output overlaps the input, the chain reads a copy of the input.
Warnings run(const ops::BufferChain& chain, ops::Buffer input, const ops::Buffer& output, Backend& backend);

// Returns a backend for one call, or throws Error if it cannot be had. gpu/library_backends.cpp defines this,
// because core knows nothing of GL.
std::unique_ptr<Backend> open_backend(Settings::Backend choice);

}  // namespace pyrblur::api
