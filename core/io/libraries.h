#pragma once

#include <span>
#include <string>
#include <string_view>

// The libraries that this build uses, and the optional ones that it was made without. CMake writes the table,
// from scripts/cmake/Dependencies.cmake.
namespace pyrblur::io {

struct Library {
  std::string_view name;     // The CMake option is PYRBLUR_ and this name in capitals.
  std::string_view label;    // This is how the library's authors spell its name.
  std::string_view version;  // This is empty if the library is not in the build.
  std::string_view purpose;  // This is empty if the library is not optional.
  std::string_view debian_package;
};

std::span<const Library> libraries();

// Returns whether `name` is an optional library that this build was made without.
bool is_left_out(std::string_view name);

// Says that the library is not in the build, and how to get it.
std::string left_out_message(std::string_view name);

[[noreturn]] void throw_left_out(std::string_view name);

}  // namespace pyrblur::io
