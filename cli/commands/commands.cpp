#include "cli/commands/command.h"

namespace pyrblur::cli {

std::vector<std::unique_ptr<Command>> all_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  for (const auto make : {
           blur_command,
           devices_command,
       }) {
    commands.push_back(make());
  }
  return commands;
}

}  // namespace pyrblur::cli
