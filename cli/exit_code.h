#pragma once

namespace pyrblur::cli {

enum class ExitCode {
  ok = 0,
  failed = 1,  // at least one file failed, and the rest were done
  usage = 2,   // nothing was written
  interrupted = 130,
  pipe_closed = 141,  // as a shell reports any filter whose reader has left
};

}  // namespace pyrblur::cli
