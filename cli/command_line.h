#pragma once

#include <set>

#include "cli/batch/recipe.h"
#include "cli/program.h"

namespace pyrblur::cli {

// The commands of one command line: either operations that are joined by --then, or one tool, which is a
// command that processes no pictures, such as `devices`.
class CommandLine {
 public:
  // `words` do not include the first command's name. Throws UsageError if they cannot be parsed.
  CommandLine(std::string_view first_command, const std::vector<std::string>& words);

  const SharedOptions& shared() const { return *shared_; }
  const std::string& last_name() const { return commands_.back().about.name; }

  // Throws UsageError if the options do not go together. It reads no picture, and must be called before
  // run().
  void check();
  ExitCode run();

 private:
  void parse_command(const DeclaredCommand& command, const std::vector<std::string>& words);

  std::shared_ptr<SharedOptions> shared_ = std::make_shared<SharedOptions>();
  std::deque<DeclaredCommand> commands_;
  std::set<std::string> shared_given_;
  batch::Recipe recipe_;
};

}  // namespace pyrblur::cli
