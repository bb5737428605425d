#pragma once

#include <functional>
#include <set>
#include <string>

#include "cli/exit_code.h"

// Ending the program at any moment without leaving files behind.
namespace pyrblur::cli {

// From now on SIGINT, SIGTERM and SIGHUP call end_now(), whatever the other threads are waiting for. A closed
// pipe and a file size limit show as failed writes rather than as signals.
void handle_signals();

// What end_now() says about the work that is left. It is called once no more outputs can appear.
void set_farewell(std::function<std::string(ExitCode)> farewell);

// Removes the temporary files and exits, without unwinding.
[[noreturn]] void end_now(ExitCode code);

// Runs `change`, which end_now() will not cut short, on the names of the files that end_now() removes.
void with_temporary_names(const std::function<void(std::set<std::string>&)>& change);

}  // namespace pyrblur::cli
