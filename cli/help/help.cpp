#include "cli/help/help.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/backend.h"
#include "core/io/libraries.h"
#include "core/text.h"

namespace pyrblur::cli {
namespace {

constexpr std::size_t kColumns = 80;
constexpr std::size_t kIndent = 26;
constexpr const char* kDefaultsNote = "A value in round brackets is the default.\n";

// `label`, then `text` wrapped in a column that starts at `indent`.
std::string hanging(std::string label, std::string_view text, std::size_t indent = kIndent) {
  std::string lines;
  std::string line = std::move(label);
  bool full = !line.empty() && line.size() >= indent;
  for (const std::string_view word : split(text, ' ')) {
    if (full || (line.size() > indent && line.size() + 1 + word.size() > kColumns)) {
      lines += std::exchange(line, {}) + '\n';
    }
    full = false;
    line.resize(line.size() > indent ? line.size() + 1 : indent, ' ');
    line += word;
  }
  return lines + line + '\n';
}

std::string label_of(const Option& option) {
  return fmt::format("  {:4}{} {}", option.short_name.empty() ? "" : option.short_name + ",",
                     option.long_name, option.value_name);
}

std::string opening(const DeclaredCommand& command, bool is_default) {
  const ops::About& about = command.about;
  std::string text = "Examples:\n";
  for (const std::string& example : about.examples) text += "  " + example + '\n';
  const std::string name = is_default ? "[" + about.name + "]" : about.name;
  return text + '\n' + hanging("Usage:", fmt::format("pyrblur {} {}", name, about.usage), 7) +
         hanging("", about.summary + '.', 0);
}

std::string command_list(const Program& program) {
  std::string text;
  for (const DeclaredCommand& command : program)
    text += hanging("  " + command.about.name, command.about.summary, 12);
  return text;
}

}  // namespace

std::vector<OptionGroup> grouped(const Options& options) {
  std::vector<OptionGroup> groups;
  for (const Option& option : options.all()) {
    auto group = std::find_if(groups.begin(), groups.end(),
                              [&](const OptionGroup& candidate) { return candidate.title == option.group; });
    if (group == groups.end()) group = groups.insert(group, {option.group, {}});
    group->options.push_back(&option);
  }
  return groups;
}

std::string describe(const Option& option) {
  if (option.suggestions.empty()) return option.help;
  return fmt::format("{} [{}]", option.help, join(option.suggestions, ", "));
}

std::string short_help(const Program& program, const DeclaredCommand& command) {
  const bool is_default = &command == &program.front();
  // A command that marks no option as common has so few that all are shown.
  const auto& all = command.options.all();
  if (std::none_of(all.begin(), all.end(), [](const Option& option) { return option.is_common; })) {
    return full_help(program, command);
  }
  std::string text = opening(command, is_default) + '\n';
  for (const OptionGroup& group : grouped(command.options)) {
    std::string rows;
    for (const Option* option : group.options) {
      if (option->is_common) rows += hanging(label_of(*option), option->help);
    }
    if (!rows.empty()) text += group.title + ":\n" + rows;
  }
  text += kDefaultsNote;
  if (!is_default) return text + fmt::format("For every option: pyrblur {} --help-all\n", command.about.name);
  return text + "\nCommands:\n" + command_list(program) +
         "More: pyrblur --help-all, pyrblur COMMAND --help, man pyrblur\n";
}

std::string full_help(const Program& program, const DeclaredCommand& command) {
  const bool is_default = &command == &program.front();
  std::string text = opening(command, is_default);
  for (const OptionGroup& group : grouped(command.options)) {
    text += '\n' + group.title + ":\n";
    for (const Option* option : group.options) text += hanging(label_of(*option), describe(*option));
  }
  text += kDefaultsNote;
  if (!is_default) return text;
  return text + "\nCommands (give a file of the same name as ./NAME):\n" + command_list(program);
}

std::string version_text() {
  std::vector<std::string> included;
  std::vector<std::string> left_out;
  for (const io::Library& library : io::libraries()) {
    if (library.version.empty()) {
      left_out.push_back(fmt::format("{} (for {})", library.label, library.purpose));
    } else {
      included.push_back(fmt::format("{} {}", library.label, library.version));
    }
  }
  return fmt::format("pyrblur {}\n", PYRBLUR_VERSION) + hanging("Built with:", join(included, ", "), 15) +
         hanging("Left out:", left_out.empty() ? "nothing" : join(left_out, ", "), 15) +
         hanging("Vector target:", cpu_vector_target(), 15);
}

}  // namespace pyrblur::cli
