#pragma once

namespace pyrblur::cli {

enum class ExitCode {
  ok = 0,
  failed = 1,  // At least one file failed, and the others were processed.
  usage = 2,   // The command line was wrong, and nothing was written.
  interrupted = 130,
  pipe_closed = 141,  // Shells report this code for any filter whose reader has closed the pipe.
};

}  // namespace pyrblur::cli
