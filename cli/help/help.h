#pragma once

#include <string>
#include <vector>

#include "cli/program.h"

// These functions produce the help, the manual page and the shell completions. All are generated from the
// declared options, so they cannot drift from what the program accepts.
namespace pyrblur::cli {

std::string short_help(const Program& program, const DeclaredCommand& command);
std::string full_help(const Program& program, const DeclaredCommand& command);
std::string version_text();

std::string manual_page(const Program& program);
std::string bash_completion(const Program& program);
std::string zsh_completion(const Program& program);
std::string fish_completion(const Program& program);

struct OptionGroup {
  std::string title;
  std::vector<const Option*> options;
};
// Groups the options by title, in the order in which each title first appears.
std::vector<OptionGroup> grouped(const Options& options);

// Returns the option's help text, followed by any suggested values.
std::string describe(const Option& option);

// Describes every operation and its parameters. The build writes this for the tests, and does not install it.
std::string registry_json();

}  // namespace pyrblur::cli
