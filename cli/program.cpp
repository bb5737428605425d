#include "cli/program.h"

#include <algorithm>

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
                   ops::parse_dimensions(text);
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

DeclaredCommand::DeclaredCommand(std::string_view name, std::shared_ptr<SharedOptions> shared_options)
    : shared(std::move(shared_options)) {
  if (std::unique_ptr<ops::Operation> operation = ops::make_operation(name)) {
    step = std::make_shared<ops::Step>(std::move(operation));
    about = step->operation->about();
    options.append(step->parameters);
    own_options = options.all().size();
    declare_chaining(options, *shared);
    const auto& own = step->parameters.all();
    shared->settings.declare(
        options, std::none_of(own.begin(), own.end(), [](const Option& option) { return option.output; }));
  } else {
    for (std::unique_ptr<Tool>& each : all_tools()) {
      if (each->about().name == name) tool = std::move(each);
    }
    about = tool->about();
    tool->declare(options);
    own_options = options.all().size();
  }
  declare_general(options, *shared);
}

Program declare_program() {
  Program program;
  for (const std::string& name : command_names()) program.emplace_back(name);
  return program;
}

std::vector<std::string> command_names() {
  std::vector<std::string> names = ops::operation_names();
  for (const std::unique_ptr<Tool>& tool : all_tools()) names.push_back(tool->about().name);
  return names;
}

bool is_command(std::string_view name) {
  const std::vector<std::string> names = command_names();
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace pyrblur::cli
