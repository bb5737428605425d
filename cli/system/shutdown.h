#pragma once

#include <functional>
#include <set>
#include <string>

#include "cli/exit_code.h"

// These functions let the program end at any moment without leaving temporary files behind.
namespace pyrblur::cli {

// Makes SIGINT, SIGTERM and SIGHUP call end_now(), whatever the other threads are waiting for. A closed pipe
// and an exceeded file size limit then cause failed writes rather than signals.
void handle_signals();

// Sets the function that gives end_now() its final message about the remaining work. That function is called
// once no more outputs can appear.
void set_farewell(std::function<std::string(ExitCode)> farewell);

// Removes the temporary files and exits, without unwinding the stack.
[[noreturn]] void end_now(ExitCode code);

// Calls `change` with the set of file names that end_now() removes. end_now() does not interrupt the call.
void with_temporary_names(const std::function<void(std::set<std::string>&)>& change);

}  // namespace pyrblur::cli
