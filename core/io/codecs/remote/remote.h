#pragma once

#include "core/io/codecs/codec.h"
#include "core/io/codecs/remote/fork_server.h"

// A GeneralModule whose calls are carried out in worker processes.
namespace pyrblur::io {

// The caller's side. `program` is the fork server.
std::unique_ptr<GeneralModule> remote_module(const std::string& program);

// In a worker: how many threads the caller may use.
int worker_threads();

// A worker's side, which serves one call, or one decoder or encoder for as long as that lives.
void serve(const CodecModule& module, const Connection& parent, const std::string& path);

}  // namespace pyrblur::io
