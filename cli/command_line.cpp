#include "cli/command_line.h"

#include <fmt/format.h>

#include "cli/args/parse.h"
#include "cli/batch/batch.h"

namespace pyrblur::cli {
namespace {

std::string operation_named(const std::string& name) {
  std::string lower = lower_case(name);
  if (ops::make_operation(lower)) return lower;
  const std::string meant = is_command(lower) ? "" : closest(name, command_names());
  throw UsageError(fmt::format("--then: '{}' is not a command that works on pictures{}", name,
                               meant.empty() ? "" : "; did you mean " + meant + "?"));
}

}  // namespace

CommandLine::CommandLine(std::string_view first_command, const std::vector<std::string>& words) {
  std::vector<std::string> rest = words;
  for (std::string name(first_command); !name.empty();) {
    const DeclaredCommand& command = commands_.emplace_back(name, shared_);
    std::vector<std::string> own = rest;
    const std::optional<std::string> then = take_from(command.options, "--then", own, rest);
    name = then ? operation_named(*then) : "";
    parse_command(command, own);
  }
  if (!shared_->resize.empty())
    parse_command(commands_.emplace_back("resize", shared_), {"--to", shared_->resize});
}

void CommandLine::parse_command(const DeclaredCommand& command, const std::vector<std::string>& words) {
  for (const std::size_t given : parse(command.options, words)) {
    const Option& option = command.options.all()[given];
    if (given < command.own_options || option.is_repeatable || option.value_name.empty()) continue;
    if (!shared_given_.insert(option.long_name).second)
      throw UsageError(option.long_name + " is given more than once");
  }
}

void CommandLine::check() {
  if (commands_.front().tool) return;
  ops::Steps steps;
  for (const DeclaredCommand& command : commands_) steps.push_back(command.step);
  recipe_ = batch::make_recipe(std::move(steps), shared_->settings);
  shared_->settings.settle_colour(recipe_.colour_config);
}

ExitCode CommandLine::run() {
  return commands_.front().tool ? commands_.front().tool->run() : batch::run(shared_->settings, recipe_);
}

}  // namespace pyrblur::cli
