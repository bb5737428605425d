#include "cli/system/shutdown.h"

#include <poll.h>
#include <semaphore.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <csignal>
#include <mutex>
#include <string_view>
#include <thread>

namespace pyrblur::cli {
namespace {

struct TemporaryNames {
  std::mutex mutex;
  std::set<std::string> names;
  std::function<std::string(ExitCode)> farewell;
};

// Never destroyed, because a signal may arrive while the program exits.
TemporaryNames& temporary() {
  static auto* const instance = new TemporaryNames;
  return *instance;
}

sem_t signalled;

void on_signal(int /*number*/) { sem_post(&signalled); }

// Not through the log, whose lock a thread may hold while it waits for a full pipe.
void say_farewell(ExitCode code) {
  std::string text = isatty(STDERR_FILENO) != 0 ? "\r\x1b[K" : "";
  const std::string advice = temporary().farewell ? temporary().farewell(code) : "";
  if (code == ExitCode::interrupted || !advice.empty())
    text += "pyrblur: interrupted" + (advice.empty() ? "" : "; " + advice) + '\n';
  pollfd request{.fd = STDERR_FILENO, .events = POLLOUT};
  for (std::string_view rest = text; !rest.empty() && poll(&request, 1, 100) == 1;) {
    const ssize_t count = write(STDERR_FILENO, rest.data(), std::min<std::size_t>(rest.size(), PIPE_BUF));
    if (count <= 0) return;
    rest.remove_prefix(count);
  }
}

}  // namespace

void handle_signals() {
  sem_init(&signalled, 0, 0);
  std::thread([] {
    while (sem_wait(&signalled) != 0) continue;
    end_now(ExitCode::interrupted);
  }).detach();

  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // under nohup
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

void set_farewell(std::function<std::string(ExitCode)> farewell) {
  const std::lock_guard lock(temporary().mutex);
  temporary().farewell = std::move(farewell);
}

void end_now(ExitCode code) {
  temporary().mutex.lock();  // for good: no thread may make another file
  for (const std::string& name : temporary().names) unlink(name.c_str());
  say_farewell(code);
  _exit(static_cast<int>(code));
}

void with_temporary_names(const std::function<void(std::set<std::string>&)>& change) {
  const std::lock_guard lock(temporary().mutex);
  change(temporary().names);
}

}  // namespace pyrblur::cli
