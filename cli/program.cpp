#include "cli/program.h"

namespace pyrblur::cli {

DeclaredCommand::DeclaredCommand(std::unique_ptr<Command> instance)
    : command(std::move(instance)), about(command->about()) {
  command->declare(options);
  const auto ask_for = [this](Request wanted) {
    return [this, wanted](const std::string&) { request = wanted; };
  };
  options.group("General");
  options.flag("-q,--quiet", "Print only errors", quiet);
  options.flag("-v,--verbose", "Also say what is done, and on which backend", verbose);
  options.custom("-h,--help", "", "Show the common options", ask_for(Request::help));
  options.custom("--help-all", "", "Show every option", ask_for(Request::help_all));
  options.custom("--version", "", "Show the version, libraries and vector target", ask_for(Request::version));
}

Program declare_program() {
  Program program;
  for (auto& command : all_commands()) program.emplace_back(std::move(command));
  return program;
}

std::vector<std::string> command_names(const Program& program) {
  std::vector<std::string> names;
  for (const DeclaredCommand& command : program) names.push_back(command.about.name);
  return names;
}

}  // namespace pyrblur::cli
