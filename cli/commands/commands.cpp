#include "cli/commands/command.h"

namespace pyrblur::cli {

std::vector<std::unique_ptr<Command>> all_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  for (const auto make : {
           blur_command,
           split_command,
           tonemap_command,
           pyramid_command,
           collapse_command,
           glow_command,
           shadow_command,
           fill_command,
           dof_command,
           analyze_command,
           kernel_command,
           devices_command,
       }) {
    commands.push_back(make());
  }
  return commands;
}

}  // namespace pyrblur::cli
