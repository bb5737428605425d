#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace pyrblur::io {

// Starts a program, which is looked for in PATH unless its name has a slash. It has `descriptors` as its 0,
// 1, 2 and so on, with /dev/null for a negative one, and no others. Nothing, with errno set, if it cannot be
// started.
std::optional<pid_t> start_process(const std::vector<std::string>& words,
                                   const std::vector<int>& descriptors);

}  // namespace pyrblur::io
