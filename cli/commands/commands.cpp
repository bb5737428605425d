#include "cli/commands/command.h"

namespace pyrblur::cli {

std::unique_ptr<Command> blur_command();
std::unique_ptr<Command> lens_command();
std::unique_ptr<Command> motion_command();
std::unique_ptr<Command> convolve_command();
std::unique_ptr<Command> resize_command();
std::unique_ptr<Command> sharpen_command();
std::unique_ptr<Command> highpass_command();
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

std::vector<std::unique_ptr<Command>> all_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  for (const auto make :
       {blur_command, lens_command, motion_command, convolve_command, resize_command, sharpen_command,
        highpass_command, split_command, tonemap_command, pyramid_command, collapse_command, glow_command,
        shadow_command, fill_command, dof_command, analyze_command, kernel_command, devices_command}) {
    commands.push_back(make());
  }
  return commands;
}

}  // namespace pyrblur::cli
