#pragma once

#include <deque>
#include <memory>

#include "cli/commands/mask_options.h"
#include "cli/commands/step.h"

namespace pyrblur::cli {

// What holds for a whole command line, wherever in a chain it is given.
struct SharedOptions {
  enum class Request { run, help, help_all, version };

  batch::Settings settings;
  std::string resize;
  Request request = Request::run;
  bool quiet = false;
  bool verbose = false;
};

// A command with all its options: its own, and those that it shares with the others.
struct DeclaredCommand {
  DeclaredCommand(std::unique_ptr<Command> instance, std::shared_ptr<SharedOptions> shared_options);
  DeclaredCommand(DeclaredCommand&&) = delete;  // the options point into it

  std::unique_ptr<Command> command;
  Step* step;  // the same, unless it is a tool
  Command::About about;
  MaskOptions mask;
  std::shared_ptr<SharedOptions> shared;
  Options options;
  std::size_t own_options = 0;  // this many, from the first, are not shared
};

// The whole command line interface. The first command is the default.
using Program = std::deque<DeclaredCommand>;
Program declare_program();
std::vector<std::string> command_names();
// Null if there is none so named.
std::unique_ptr<Command> find_command(std::string_view name);

}  // namespace pyrblur::cli
