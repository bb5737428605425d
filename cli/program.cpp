#include "cli/program.h"

#include "cli/args/size.h"

namespace pyrblur::cli {
namespace {

void declare_chaining(Options& options, SharedOptions& shared) {
  options.group("Chain");
  // The line is cut at this option before it is parsed.
  options
      .custom("--then", "COMMAND", "Hand the picture to this command, whose options follow",
              [](const std::string&) {})
      .repeatable();
  options.custom("--resize", "SIZE", "Short for a last --then resize --to SIZE",
                 [&shared](const std::string& text) {
                   parse_resize(text);
                   shared.resize = text;
                 });
}

void declare_general(Options& options, SharedOptions& shared) {
  using Request = SharedOptions::Request;
  const auto ask_for = [&shared](Request wanted) {
    return [&shared, wanted](const std::string&) { shared.request = wanted; };
  };
  options.group("General");
  options.flag("-q,--quiet", "Print only errors", shared.quiet);
  options.flag("-v,--verbose", "Also say what is done, and on which backend", shared.verbose);
  options.custom("-h,--help", "", "Show the common options", ask_for(Request::help));
  options.custom("--help-all", "", "Show every option", ask_for(Request::help_all));
  options.custom("--version", "", "Show the version, libraries and vector target", ask_for(Request::version));
}

}  // namespace

DeclaredCommand::DeclaredCommand(std::unique_ptr<Command> instance,
                                 std::shared_ptr<SharedOptions> shared_options)
    : command(std::move(instance)),
      step(dynamic_cast<Step*>(command.get())),
      about(command->about()),
      shared(std::move(shared_options)) {
  command->declare(options);
  if (step != nullptr && step->traits().takes_mask) mask.declare(options);
  own_options = options.all().size();
  if (step != nullptr) {
    declare_chaining(options, *shared);
    shared->settings.declare(options, step->traits().takes_output);
  }
  declare_general(options, *shared);
}

Program declare_program() {
  Program program;
  for (auto& command : all_commands())
    program.emplace_back(std::move(command), std::make_shared<SharedOptions>());
  return program;
}

std::vector<std::string> command_names() {
  std::vector<std::string> names;
  for (const auto& command : all_commands()) names.push_back(command->about().name);
  return names;
}

std::unique_ptr<Command> find_command(std::string_view name) {
  for (auto& command : all_commands()) {
    if (command->about().name == name) return std::move(command);
  }
  return nullptr;
}

}  // namespace pyrblur::cli
