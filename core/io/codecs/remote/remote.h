#pragma once

#include "core/io/codecs/codec.h"
#include "core/io/codecs/remote/fork_server.h"

// These functions implement a GeneralModule whose calls are carried out in worker processes.
namespace pyrblur::io {

// Returns the module that the main program calls. `program` is the fork server's executable.
std::unique_ptr<GeneralModule> remote_module(const std::string& program);

// In a worker, returns the number of threads that the main program may use.
int worker_threads();

// Runs a worker's side of the connection. A worker serves either one call, or one decoder or encoder for the
// whole of its life.
void serve(const CodecModule& module, const Connection& parent, const std::string& path);

}  // namespace pyrblur::io
