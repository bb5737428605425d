#pragma once

#include <deque>
#include <memory>

#include "cli/commands/command.h"

namespace pyrblur::cli {

// A command with all its options: its own, and those that every command has.
struct DeclaredCommand {
  enum class Request { run, help, help_all, version };

  explicit DeclaredCommand(std::unique_ptr<Command> instance);
  DeclaredCommand(DeclaredCommand&&) = delete;  // the options point into it

  std::unique_ptr<Command> command;
  Command::About about;
  Options options;
  Request request = Request::run;
  bool quiet = false;
  bool verbose = false;
};

// The whole command line interface. The first command is the default.
using Program = std::deque<DeclaredCommand>;
Program declare_program();
std::vector<std::string> command_names(const Program& program);

}  // namespace pyrblur::cli
