#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace pyrblur::io {

// Starts the program `words[0]`, which is looked for in PATH unless its name has a slash. The child gets
// `descriptors` as its descriptors 0, 1, 2 and so on, and inherits no others. A negative entry stands for
// /dev/null. Returns nothing, with errno set, if the program cannot be started.
std::optional<pid_t> start_process(const std::vector<std::string>& words,
                                   const std::vector<int>& descriptors);

}  // namespace pyrblur::io
