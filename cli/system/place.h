#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace pyrblur::cli {

// Identifies a file by its device and inode, which are the same for all the file's names.
using FileId = std::pair<std::uint64_t, std::uint64_t>;

// Describes what a name on the command line refers to.
struct Place {
  enum class Kind { missing, file, folder, pipe };  // Devices and sockets count as pipes.

  Kind kind = Kind::missing;
  // The path is absolute and has its links resolved, even if its last components do not exist yet. It is
  // empty for a descriptor.
  std::string path;
  int descriptor = -1;  // This is set for "-", /dev/stdout, /dev/fd/N and the like, which count as pipes.
  std::optional<FileId> id;
  bool holds_data = false;  // The name refers to a regular file, directly or through a descriptor.

  bool is_terminal() const;
};

// Finds out what `name` refers to. `dash` is the descriptor that "-" means. Throws UsageError for a
// descriptor that the process did not inherit.
Place locate(const std::string& name, int dash);

// Returns the identity of the file, following links, or nothing if there is no such file.
std::optional<FileId> file_id(const std::string& path);
bool is_folder(const std::string& path);

// Returns whether the file exists and this process may not write to it. This needs its own check, because
// renaming another file over it would still succeed.
bool is_write_protected(const std::string& path);

}  // namespace pyrblur::cli
