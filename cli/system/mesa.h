#pragma once

namespace pyrblur::cli {

// Stops Mesa from writing to standard error about each device that it skips, and about a home folder that it
// cannot write to. Only environment variables can do that, so call this before any work starts. Variables
// that the user has set are left unchanged.
void silence_mesa();

}  // namespace pyrblur::cli
