#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "cli/args/parse.h"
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

// Takes the command's name out of `words`, if it is there.
DeclaredCommand& choose_command(Program& program, std::vector<std::string>& words) {
  if (const auto place = first_operand(program.front().options, words)) {
    for (DeclaredCommand& candidate : program) {
      if (candidate.about.name != words[*place]) continue;
      words.erase(words.begin() + static_cast<std::ptrdiff_t>(*place));
      return candidate;
    }
  }
  return program.front();
}

ExitCode execute(const Program& program, DeclaredCommand& chosen, const std::vector<std::string>& words) {
  parse(chosen.options, words);
  if (chosen.quiet && chosen.verbose) throw UsageError("--quiet and --verbose exclude each other");
  log::set_level(chosen.quiet     ? log::Level::error
                 : chosen.verbose ? log::Level::detail
                                  : log::Level::warning);

  using Request = DeclaredCommand::Request;
  if (chosen.request == Request::run) return chosen.command->run();
  print(chosen.request == Request::version ? version_text()
        : chosen.request == Request::help  ? short_help(program, chosen)
                                           : full_help(program, chosen));
  return ExitCode::ok;
}

ExitCode dispatch(std::vector<std::string> words) {
  if (words.empty())
    throw UsageError("nothing to do; try `pyrblur photo.jpg -o soft.jpg -s 40`, or see --help");
  const std::string first = words.front();
  if (first == "help" && !file_id(first)) words.front() = "--help";
  Program program = declare_program();
  DeclaredCommand& chosen = choose_command(program, words);
  try {
    return execute(program, chosen, words);
  } catch (const UsageError& error) {
    // A misspelt command was taken for an input, so the complaint alone would puzzle.
    const std::string meant = closest(first, command_names(program));
    if (meant.empty() || meant == first || first.starts_with('-') || file_id(first)) throw;
    throw UsageError(fmt::format("{} (did you mean `pyrblur {}`?)", error.what(), meant));
  }
}

ExitCode run_and_report(int argc, char** argv) {
  try {
    occupy_standard_descriptors();
    handle_signals();
    return dispatch({argv + 1, argv + argc});
  } catch (const UsageError& error) {
    log::error(error.what());
    return ExitCode::usage;
  } catch (const std::exception& error) {
    log::error(error.what());
    return ExitCode::failed;
  }
}

}  // namespace
}  // namespace pyrblur::cli

int main(int argc, char** argv) { return static_cast<int>(pyrblur::cli::run_and_report(argc, argv)); }
