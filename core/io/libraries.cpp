#include "core/io/libraries.h"

#include <fmt/format.h>

#include "core/error.h"

namespace pyrblur::io {
namespace {

const Library* find_library(std::string_view name) {
  for (const Library& library : libraries()) {
    if (library.name == name) return &library;
  }
  return nullptr;
}

}  // namespace

bool is_left_out(std::string_view name) {
  const Library* library = find_library(name);
  return library != nullptr && library->version.empty();
}

std::string left_out_message(std::string_view name) {
  const Library* library = find_library(name);
  if (library == nullptr) throw std::logic_error(fmt::format("no library is called {}", name));
  return fmt::format(
      "this pyrblur was built without {}, which it needs for {}; install that (Debian: {}) and build pyrblur "
      "again",
      library->label, library->purpose, library->debian_package);
}

void throw_left_out(std::string_view name) { throw Error(left_out_message(name)); }

}  // namespace pyrblur::io
