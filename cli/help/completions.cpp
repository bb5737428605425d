#include <fmt/format.h>

#include "cli/help/help.h"

// Each script completes for the command that the first word names, and otherwise for the default one.
namespace pyrblur::cli {
namespace {

std::string sh_quoted(std::string_view text) { return "'" + replace_all(text, "'", "'\\''") + "'"; }

std::string fish_quoted(std::string_view text) {
  return "'" + replace_all(replace_all(text, "\\", "\\\\"), "'", "\\'") + "'";
}

std::string backslashed(std::string_view text, std::string_view special) {
  std::string result;
  for (const char letter : text) {
    if (letter == '\\' || special.find(letter) != std::string_view::npos) result += '\\';
    result += letter;
  }
  return result;
}

std::vector<std::string> spellings(const Option& option) {
  if (option.short_name.empty()) return {option.long_name};
  return {option.short_name, option.long_name};
}

std::string bash_case(const DeclaredCommand& command) {
  std::vector<std::string> names;
  std::string values;
  for (const Option& option : command.options.all()) {
    names.push_back(option.long_name);
    if (option.value_name.empty()) continue;
    values += fmt::format(
        "        {}) {} ;;\n", join(spellings(option), " | "),
        option.takes_path() ? "offer='' files=yes" : "offer=" + sh_quoted(join(option.suggestions, " ")));
  }
  return fmt::format(R"(    {})
      case $previous in
{}        *) if [[ $current == -* ]]; then offer='{}'; else files={}; fi ;;
      esac
      ;;
)",
                     command.about.name, values, join(names, " "),
                     command.options.operands() != nullptr ? "yes" : "no");
}

std::string zsh_specs(const DeclaredCommand& command) {
  std::string specs;
  for (const Option& option : command.options.all()) {
    std::string value;
    if (!option.value_name.empty()) {
      const std::string words = "(" + backslashed(join(option.suggestions, " "), ":") + ")";
      value = fmt::format(":{}:{}", backslashed(option.value_name, ":"),
                          option.takes_path()          ? "_files"
                          : option.suggestions.empty() ? " "
                                                       : words);
    }
    const std::string repeat = option.is_repeatable ? "*" : "(" + join(spellings(option), " ") + ")";
    for (const std::string& name : spellings(option)) {
      const char* const joint = value.empty() ? "" : name.size() == 2 ? "+" : "=";
      specs += fmt::format("        {}\n", sh_quoted(fmt::format("{}{}{}[{}]{}", repeat, name, joint,
                                                                 backslashed(option.help, "[]"), value)));
    }
  }
  return specs + (command.options.operands() != nullptr ? "        '*:input:_files'\n" : "");
}

std::string fish_line(const Option& option, const std::string& condition) {
  std::string line = fmt::format("complete -c pyrblur -n {} -l {}", condition, option.long_name.substr(2));
  if (!option.short_name.empty()) line += " -s " + option.short_name.substr(1);
  if (!option.value_name.empty()) line += option.takes_path() ? " -r -F" : " -x";
  if (!option.suggestions.empty()) line += " -a " + fish_quoted(join(option.suggestions, " "));
  return line + " -d " + fish_quoted(option.help) + '\n';
}

}  // namespace

std::string bash_completion(const Program& program) {
  std::string cases;
  for (const DeclaredCommand& command : program) cases += bash_case(command);
  return fmt::format(R"sh(# shellcheck shell=bash
_pyrblur() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}}
  local command={0} offer='' files=no
  # Bash cuts --option=value into three words.
  if [[ $current == = ]]; then
    current=''
  elif [[ $previous == = ]]; then
    previous=${{COMP_WORDS[COMP_CWORD - 2]}}
  fi
  if ((COMP_CWORD == 1)); then
    offer='{1}'
  else
    case ${{COMP_WORDS[1]}} in {2}) command=${{COMP_WORDS[1]}} ;; esac
  fi
  case $command in
{3}  esac
  mapfile -t COMPREPLY < <(
    compgen -W "$offer" -- "$current"
    [[ $files == yes ]] && compgen -f -- "$current"
  )
  [[ $files == yes ]] && compopt -o filenames 2>/dev/null
  return 0
}}
complete -F _pyrblur pyrblur
)sh",
                     program.front().about.name, join(command_names(), " "), join(command_names(), " | "),
                     cases);
}

std::string zsh_completion(const Program& program) {
  std::string commands;
  std::string cases;
  for (const DeclaredCommand& command : program) {
    commands += fmt::format("  {}\n", sh_quoted(command.about.name + ':' + command.about.summary));
    cases += fmt::format("  {})\n    specs=(\n{}    ) ;;\n", command.about.name, zsh_specs(command));
  }
  return fmt::format(R"sh(#compdef pyrblur
local command={0}
local -a specs known=(
{1})
if ((CURRENT == 2)); then
  _describe command known
elif [[ $words[2] == ({2}) ]]; then
  command=$words[2]
  shift words
  ((CURRENT--))
fi
case $command in
{3}esac
_arguments -s -S $specs
)sh",
                     program.front().about.name, commands, join(command_names(), "|"), cases);
}

std::string fish_completion(const Program& program) {
  std::string script = fmt::format(R"sh(function __pyrblur_runs
    set -l words (commandline -opc)
    set -l name {}
    contains -- "$words[2]" {}; and set name $words[2]
    test $name = $argv[1]
end
)sh",
                                   program.front().about.name, join(command_names(), " "));
  for (const DeclaredCommand& command : program) {
    const std::string condition = fish_quoted("__pyrblur_runs " + command.about.name);
    script += fmt::format("\ncomplete -c pyrblur -n 'test (count (commandline -opc)) = 1' -a {} -d {}\n",
                          command.about.name, fish_quoted(command.about.summary));
    if (command.options.operands() == nullptr)
      script += fmt::format("complete -c pyrblur -n {} -f\n", condition);
    for (const Option& option : command.options.all()) script += fish_line(option, condition);
  }
  return script;
}

}  // namespace pyrblur::cli
