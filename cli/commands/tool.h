#pragma once

#include <memory>
#include <vector>

#include "cli/args/options.h"
#include "cli/exit_code.h"
#include "core/ops/operation.h"

namespace pyrblur::cli {

// A command that does not work on pictures. Those that do are the operations of core/ops.
class Tool {
 public:
  virtual ~Tool() = default;
  virtual ops::About about() const = 0;
  // Binds the options to members. This also runs for --help, so it must do nothing else.
  virtual void declare(Options& options) = 0;
  // Throws UsageError or Error, which main() reports.
  virtual ExitCode run() = 0;
};

// Makes one instance of each tool, in the order in which the help lists them.
std::vector<std::unique_ptr<Tool>> all_tools();

}  // namespace pyrblur::cli
