#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/args/options.h"
#include "cli/exit_code.h"

namespace pyrblur::cli {

// Either a Step, which works on pictures, or a Tool.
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
};

class Tool : public Command {
 public:
  // Throws UsageError or Error, which main() reports.
  virtual ExitCode run() = 0;
};

// In the order that --help lists them. The first is the default.
std::vector<std::unique_ptr<Command>> all_commands();

}  // namespace pyrblur::cli
