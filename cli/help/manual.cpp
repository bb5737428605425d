#include <fmt/format.h>

#include <algorithm>

#include "cli/help/help.h"

namespace pyrblur::cli {
namespace {

constexpr std::string_view kDescription = R"(.SH DESCRIPTION
.B pyrblur
blurs images in linear light, at any width, on the CPU or through headless OpenGL.
.B blur
is the default command; give a file that shares a command's name as
.IR ./name .
.PP
An input is a file, a folder, a frame pattern
.RB ( ####
or
.BR %04d ),
or
.B \-
for standard input, which may hold a stream of PNM, JPEG or PNG frames.
An output is a file,
.BR \- ,
a folder in which the input tree is mirrored, or a template with
.BR {dir} ", " {stem} ", " {ext} ", " {size}
and a frame pattern.
Each output appears whole or not at all.
.PP
Standard output carries only data, and messages go to standard error.
)";

constexpr std::string_view kClosing = R"(.SH EXIT STATUS
.TP
.B 0
All done.
.TP
.B 1
At least one file failed, and the rest were done.
.TP
.B 2
Wrong usage; nothing was written.
.TP
.B 130
Interrupted by SIGINT, SIGTERM or SIGHUP.
.TP
.B 141
The reader of an output pipe went away.
.SH ENVIRONMENT
.TP
.B TMPDIR
Where images wait on their way from or to a pipe.
)";

// The leading \& keeps a dot at the start from being read as a request.
std::string roff(std::string_view text) {
  return "\\&" + replace_all(replace_all(replace_all(text, "\\", "\\e"), "-", "\\-"), "'", "\\(aq");
}

std::string entry(const Option& option) {
  std::string label = option.short_name.empty() ? "" : fmt::format("\\fB{}\\fR, ", roff(option.short_name));
  label += fmt::format("\\fB{}\\fR", roff(option.long_name));
  if (!option.value_name.empty()) label += fmt::format(" \\fI{}\\fR", roff(option.value_name));
  return fmt::format(".TP\n{}\n{}.\n", label, roff(describe(option)));
}

// What the default command shares with the others is described once, under it.
std::string options_of(const DeclaredCommand& command, const DeclaredCommand& default_command) {
  const bool is_default = &command == &default_command;
  std::string text;
  std::vector<std::string> shared;
  for (const OptionGroup& group : grouped(command.options)) {
    if (is_default) text += fmt::format(".SS {}\n", roff(group.title));
    for (const Option* option : group.options) {
      const Option* const same = is_default ? nullptr : default_command.options.find(option->long_name);
      if (same != nullptr && same->help == option->help) {
        shared.push_back("\\%" + roff(option->long_name));
      } else {
        text += entry(*option);
      }
    }
  }
  if (shared.empty()) return text;
  return text + fmt::format(".PP\nAs for \\fB{}\\fR: {}.\n", default_command.about.name, join(shared, ", "));
}

std::string section(const DeclaredCommand& command, const DeclaredCommand& default_command) {
  std::string title = command.about.name;
  std::transform(title.begin(), title.end(), title.begin(), [](unsigned char c) { return std::toupper(c); });
  std::string text = fmt::format(".SH PYRBLUR {}\n{}.\n.PP\n.EX\n", title, roff(command.about.summary));
  for (const std::string& example : command.about.examples) text += roff(example) + '\n';
  return text + ".EE\n" + options_of(command, default_command);
}

}  // namespace

std::string manual_page(const Program& program) {
  std::string page = fmt::format(
      ".TH PYRBLUR 1 \"\" \"pyrblur {}\" \"User Commands\"\n.hlm 0\n.ad l\n.SH NAME\npyrblur \\- {}\n.SH "
      "SYNOPSIS\n",
      PYRBLUR_VERSION, "fast, exact image blur at any width");
  for (const DeclaredCommand& command : program) {
    page += fmt::format("\\fBpyrblur {}\\fR {}\n.br\n", command.about.name, roff(command.about.usage));
  }
  page += kDescription;
  for (const DeclaredCommand& command : program) page += section(command, program.front());
  return page.append(kClosing);
}

}  // namespace pyrblur::cli
