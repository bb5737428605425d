#pragma once

#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "cli/batch/settings.h"
#include "cli/commands/tool.h"
#include "core/ops/step.h"

namespace pyrblur::cli {

// A command line that names no command runs this one.
inline constexpr std::string_view kDefaultCommand = "blur";

// The options that hold for a whole command line, wherever in a chain they are given.
struct SharedOptions {
  enum class Request { run, help, help_all, version };

  batch::Settings settings;
  std::string resize;
  Request request = Request::run;
  bool quiet = false;
  bool verbose = false;
};

// A command with all its options: its own, and those that it shares with the other commands of its line.
struct DeclaredCommand {
  // `name` must be one of command_names().
  explicit DeclaredCommand(std::string_view name,
                           std::shared_ptr<SharedOptions> shared_options = std::make_shared<SharedOptions>());
  // The options point into this object, so it cannot move.
  DeclaredCommand(DeclaredCommand&&) = delete;

  // One of these two is null.
  std::shared_ptr<ops::Step> step;
  std::unique_ptr<Tool> tool;

  ops::About about;
  std::shared_ptr<SharedOptions> shared;
  Options options;
  std::size_t own_options = 0;  // This many options, counted from the first, are not shared.
};

// Every command, in the order in which the help lists them. The first is the default.
using Program = std::deque<DeclaredCommand>;
Program declare_program();

std::vector<std::string> command_names();
bool is_command(std::string_view name);

}  // namespace pyrblur::cli
