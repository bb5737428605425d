#include "cli/commands/tool.h"

namespace pyrblur::cli {

std::unique_ptr<Tool> analyze_command();
std::unique_ptr<Tool> kernel_command();
std::unique_ptr<Tool> devices_command();

std::vector<std::unique_ptr<Tool>> all_tools() {
  std::vector<std::unique_ptr<Tool>> tools;
  for (const auto make : {analyze_command, kernel_command, devices_command}) tools.push_back(make());
  return tools;
}

}  // namespace pyrblur::cli
