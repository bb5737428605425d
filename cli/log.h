#pragma once

#include <string>
#include <string_view>

// Messages on standard error, one line each. Safe to call from any thread and with any bytes.
namespace pyrblur::cli::log {

enum class Level { error, warning, detail };

void set_level(Level level);
Level level();

void error(std::string_view message);
void warning(std::string_view message);
void note(std::string_view message);    // hidden by -q
void detail(std::string_view message);  // shown by -v

// A line that stays below the messages on a terminal. An empty one removes it.
void set_status(std::string line);

}  // namespace pyrblur::cli::log

namespace pyrblur::cli {

// Writes to standard output, whole and at once. Throws Error if it cannot.
void print(std::string_view text);

}  // namespace pyrblur::cli
