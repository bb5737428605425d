#pragma once

namespace pyrblur::cli {

// Mesa writes to standard error about each device that it passes over, and about a home folder that it cannot
// write to. Only the environment stops that, so call this before any work starts. What the user has set
// stays.
void silence_mesa();

}  // namespace pyrblur::cli
