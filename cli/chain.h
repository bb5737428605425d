#pragma once

#include <set>

#include "cli/program.h"

namespace pyrblur::cli {

// The commands of one line: a tool, or steps that are joined by --then.
class Chain {
 public:
  // `words` lack the first command's name. Throws UsageError.
  Chain(std::unique_ptr<Command> first, const std::vector<std::string>& words);

  const SharedOptions& shared() const { return *shared_; }
  const std::string& last_name() const { return commands_.back().about.name; }

  // Throws UsageError if the options do not go together. Nothing has been read or written then.
  void check();
  ExitCode run();

 private:
  void parse_step(const DeclaredCommand& command, const std::vector<std::string>& words);
  void check_step(std::size_t index);
  batch::Operations operations(Input& input, const batch::Files& files) const;

  std::shared_ptr<SharedOptions> shared_ = std::make_shared<SharedOptions>();
  std::deque<DeclaredCommand> commands_;
  std::set<std::string> shared_given_;
  batch::Recipe recipe_;
  std::size_t first_own_ = 0;  // the steps before this one do the same for every output
};

}  // namespace pyrblur::cli
