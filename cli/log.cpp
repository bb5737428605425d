#include "cli/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <mutex>

#include "cli/system/descriptor.h"
#include "core/text.h"

namespace pyrblur::cli::log {
namespace {

std::atomic<Level> current_level = Level::warning;

// Standard error, with the status line kept below the messages.
class Console {
 public:
  Console() {
    logger_.set_pattern("%n: %v");
    logger_.set_level(spdlog::level::debug);
  }

  void write(spdlog::level::level_enum severity, std::string_view label, std::string_view message) {
    const std::lock_guard lock(mutex_);
    if (!status_.empty()) draw("");
    logger_.log(severity, std::string(label) + printable(message));
    if (!status_.empty()) draw(status_);
  }

  void set_status(std::string line) {
    const std::lock_guard lock(mutex_);
    if (line == status_) return;
    status_ = std::move(line);
    draw(status_);
  }

 private:
  static void draw(const std::string& line) { std::fprintf(stderr, "\r%s\x1b[K", line.c_str()); }

  std::mutex mutex_;
  spdlog::logger logger_{"pyrblur", std::make_shared<spdlog::sinks::stderr_sink_st>()};
  std::string status_;
};

// Never destroyed, because a signal may be reported while the program exits.
Console& console() {
  static auto* const instance = new Console;
  return *instance;
}

}  // namespace

void set_level(Level level) { current_level = level; }
Level level() { return current_level; }

void error(std::string_view message) { console().write(spdlog::level::err, "error: ", message); }

void warning(std::string_view message) {
  if (level() >= Level::warning) console().write(spdlog::level::warn, "warning: ", message);
}

void note(std::string_view message) {
  if (level() >= Level::warning) console().write(spdlog::level::info, "", message);
}

void detail(std::string_view message) {
  if (level() >= Level::detail) console().write(spdlog::level::debug, "", message);
}

void set_status(std::string line) { console().set_status(std::move(line)); }

}  // namespace pyrblur::cli::log

namespace pyrblur::cli {

void print(std::string_view text) { write_bytes(STDOUT_FILENO, text, "standard output"); }

}  // namespace pyrblur::cli
