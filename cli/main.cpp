#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "cli/advice.h"
#include "cli/args/parse.h"
#include "cli/command_line.h"
#include "cli/help/help.h"
#include "cli/log.h"
#include "cli/system/place.h"
#include "cli/system/shutdown.h"
#include "core/error.h"

namespace pyrblur::cli {
namespace {

// If the caller closed one, the next file opened would take its number and receive our messages. The
// stand-in is opened the wrong way round, so that using it still fails.
void occupy_standard_descriptors() {
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(number, F_GETFD) < 0) open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

using Words = std::vector<std::string>;

// Returns the place of the command's name, if there is one. It is the first operand, by the options of the
// default command or else by its own.
std::optional<std::size_t> find_command_name(const Words& words) {
  const auto first_operand_of = [&](std::string_view command) {
    return first_operand(DeclaredCommand(command).options, words);
  };
  const std::optional<std::size_t> first = words[0].starts_with('-') ? first_operand_of(kDefaultCommand) : 0;
  if (!first || is_command(words[*first])) return first;
  for (std::size_t place = *first; place < words.size(); ++place) {
    if (is_command(words[place]) && first_operand_of(words[place]) == place) return place;
  }
  return std::nullopt;
}

std::unique_ptr<CommandLine> checked_line(std::string_view first, const Words& words) {
  auto line = std::make_unique<CommandLine>(first, words);
  if (line->shared().quiet && line->shared().verbose)
    throw UsageError("--quiet and --verbose exclude each other");
  if (line->shared().request == SharedOptions::Request::run) line->check();
  return line;
}

// Scripts may have a file or a folder whose name became a command's after the first release.
bool may_be_an_input(const std::string& name, const Words& words) {
  constexpr std::string_view kFirstCommands =
      "blur split tonemap pyramid collapse glow shadow fill dof analyze kernel devices";
  return !is_among(name, kFirstCommands) && file_id(name) && words.size() > 1;
}

std::unique_ptr<CommandLine> understand(const Words& words) {
  const auto as_blur = [&] { return checked_line(kDefaultCommand, words); };
  const std::optional<std::size_t> place = find_command_name(words);
  if (!place) return as_blur();
  const std::string& name = words[*place];
  Words others = words;
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(*place));
  if (!may_be_an_input(name, words)) return checked_line(name, others);
  try {
    std::unique_ptr<CommandLine> line = checked_line(name, others);
    const SharedOptions& shared = line->shared();
    if (shared.request != SharedOptions::Request::run || !shared.settings.inputs.empty() ||
        !shared.settings.files_from.empty())
      return line;
  } catch (const UsageError& complaint) {
    try {
      return as_blur();
    } catch (const UsageError&) {
      throw UsageError(complaint.what(), complaint.remedy);
    }
  }
  return as_blur();
}

ExitCode execute(CommandLine& line) {
  using Request = SharedOptions::Request;
  const SharedOptions& shared = line.shared();
  log::set_level(shared.quiet     ? log::Level::error
                 : shared.verbose ? log::Level::detail
                                  : log::Level::warning);
  if (shared.request == Request::run) return line.run();
  const Program program = declare_program();
  const DeclaredCommand& asked =
      *std::find_if(program.begin(), program.end(),
                    [&](const DeclaredCommand& command) { return command.about.name == line.last_name(); });
  print(shared.request == Request::version ? version_text()
        : shared.request == Request::help  ? short_help(program, asked)
                                           : full_help(program, asked));
  return ExitCode::ok;
}

// Returns our spelling of a line such as "in.jpg out.jpg 8", which other programs take, or empty text for any
// other.
std::string guess_at_line(const Words& words) {
  const auto is_option = [](const std::string& word) { return word.starts_with('-'); };
  if (words.size() < 2 || words.size() > 3 || std::any_of(words.begin(), words.end(), is_option) ||
      is_command(words[0]) ||
      (words.size() == 3 ? !to_real(words[2].substr(0, words[2].find_first_of("%px")))
                         : file_id(words[1]).has_value()))
    return {};
  return fmt::format("pyrblur {} -o {} -s {}", words[0], words[1], words.size() == 3 ? words[2] : "8");
}

ExitCode dispatch(Words words) {
  if (words.empty())
    throw UsageError("nothing to do; try `pyrblur photo.jpg -o soft.jpg -s 40`, or see --help");
  const std::string first = words.front();
  if (first == "help" && !file_id(first)) words.front() = "--help";
  try {
    return execute(*understand(words));
  } catch (const UsageError& error) {
    // A misspelt command was taken for an input, so the complaint alone would puzzle.
    const std::string name = closest(first, command_names());
    const bool is_misspelt = !name.empty() && name != first && !first.starts_with('-') && !file_id(first);
    const std::string meant = is_misspelt ? "pyrblur " + name : guess_at_line(words);
    if (meant.empty()) throw;
    throw UsageError(fmt::format("{} (did you mean `{}`?)", error.what(), meant));
  }
}

ExitCode run_and_report(int argc, char** argv) {
  try {
    occupy_standard_descriptors();
    handle_signals();
    return dispatch({argv + 1, argv + argc});
  } catch (const UsageError& error) {
    log::error(with_advice(error));
    return ExitCode::usage;
  } catch (const Error& error) {
    log::error(with_advice(error));
    return ExitCode::failed;
  } catch (const std::exception& error) {
    log::error(error.what());
    return ExitCode::failed;
  }
}

}  // namespace
}  // namespace pyrblur::cli

int main(int argc, char** argv) { return static_cast<int>(pyrblur::cli::run_and_report(argc, argv)); }
