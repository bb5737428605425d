// Run by the build: writes the manual page, the shell completions and the list of operations into a folder.

#include <filesystem>
#include <fstream>

#include "cli/help/help.h"
#include "cli/log.h"
#include "core/error.h"

namespace pyrblur::cli {
namespace {

void save(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path);
  if (!(file << text << std::flush)) throw Error("cannot write " + path.string());
}

void generate(const std::filesystem::path& folder) {
  const Program program = declare_program();
  save(folder / "pyrblur.1", manual_page(program));
  save(folder / "pyrblur.bash", bash_completion(program));
  save(folder / "_pyrblur", zsh_completion(program));
  save(folder / "pyrblur.fish", fish_completion(program));
  save(folder / "operations.json", registry_json());
}

}  // namespace
}  // namespace pyrblur::cli

int main(int argc, char** argv) {
  try {
    pyrblur::cli::generate(argc > 1 ? argv[1] : ".");
    return 0;
  } catch (const std::exception& error) {
    pyrblur::cli::log::error(error.what());
    return 1;
  }
}
