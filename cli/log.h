#pragma once

#include <string>
#include <string_view>

// These functions write messages to standard error, one line each. They are safe to call from any thread, and
// a message may contain any bytes.
namespace pyrblur::cli::log {

enum class Level { error, warning, detail };

void set_level(Level level);
Level level();

void error(std::string_view message);
void warning(std::string_view message);
void note(std::string_view message);    // Logs a message that -q hides.
void detail(std::string_view message);  // Logs a message that only -v shows.

// Sets the status line, which stays below the messages on a terminal. An empty line removes it.
void set_status(std::string line);

}  // namespace pyrblur::cli::log

namespace pyrblur::cli {

// Writes all of `text` to standard output immediately. Throws Error if it cannot.
void print(std::string_view text);

}  // namespace pyrblur::cli
