// Makes a program of a module that codes one format: see core/io/codecs/remote/fork_server.h.
#include "core/io/codecs/remote/remote.h"

extern "C" pyrblur::io::ModuleEntry pyrblur_codec_module;

int main() {
  using namespace pyrblur::io;
  run_fork_server([](const Connection& parent, const std::string& path) {
    serve(*pyrblur_codec_module(), parent, path);
  });
  std::_Exit(0);
}
