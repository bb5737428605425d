#include "core/io/codecs/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace pyrblur::io {

// Not by fork, whose child would inherit the locks and the state of every thread and of the GL driver.
std::optional<pid_t> start_process(const std::vector<std::string>& words,
                                   const std::vector<int>& descriptors) {
  const int count = static_cast<int>(descriptors.size());
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  // By way of higher numbers, since one descriptor may have the number that another is to get.
  const int spare = std::max(*std::max_element(descriptors.begin(), descriptors.end()) + 1, count);
  for (int number = 0; number < count; ++number) {
    if (descriptors[number] >= 0)
      posix_spawn_file_actions_adddup2(&actions, descriptors[number], spare + number);
    else
      posix_spawn_file_actions_addopen(&actions, spare + number, "/dev/null", O_RDWR, 0);
  }
  for (int number = 0; number < count; ++number)
    posix_spawn_file_actions_adddup2(&actions, spare + number, number);
  posix_spawn_file_actions_addclosefrom_np(&actions, count);

  // In a group of its own, because Ctrl-C is this program's to act on.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](const std::string& word) { return const_cast<char*>(word.c_str()); });
  pid_t child = 0;
  const int failure = posix_spawnp(&child, arguments[0], &actions, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  errno = failure;
  return failure == 0 ? std::optional(child) : std::nullopt;
}

}  // namespace pyrblur::io
