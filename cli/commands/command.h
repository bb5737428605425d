#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/args/options.h"
#include "cli/exit_code.h"

namespace pyrblur::cli {

// To add a command, write one file like blur.cpp and list its factory below and in commands.cpp.
class Command {
 public:
  struct About {
    std::string name;
    std::string summary;                // one line, with no full stop
    std::string usage;                  // what follows "pyrblur NAME"
    std::vector<std::string> examples;  // whole command lines
  };

  virtual ~Command() = default;
  virtual About about() const = 0;
  // Binds options to members. It also runs for --help, so it must do nothing else.
  virtual void declare(Options& options) = 0;
  // Throws UsageError before anything is written, or Error. main() reports both.
  virtual ExitCode run() = 0;
};

std::unique_ptr<Command> blur_command();
std::unique_ptr<Command> split_command();
std::unique_ptr<Command> tonemap_command();
std::unique_ptr<Command> pyramid_command();
std::unique_ptr<Command> collapse_command();
std::unique_ptr<Command> glow_command();
std::unique_ptr<Command> shadow_command();
std::unique_ptr<Command> fill_command();
std::unique_ptr<Command> dof_command();
std::unique_ptr<Command> analyze_command();
std::unique_ptr<Command> kernel_command();
std::unique_ptr<Command> devices_command();

// In the order that --help lists them. The first is the default.
std::vector<std::unique_ptr<Command>> all_commands();

}  // namespace pyrblur::cli
