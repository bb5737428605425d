#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace pyrblur::cli {

// Device and inode: the same for every name of a file.
using FileId = std::pair<std::uint64_t, std::uint64_t>;

// What a name on the command line stands for.
struct Place {
  enum class Kind { missing, file, folder, pipe };  // devices and sockets count as pipes

  Kind kind = Kind::missing;
  // Absolute and free of links, even if the end of it does not exist yet. Empty for a descriptor.
  std::string path;
  int descriptor = -1;  // for "-", /dev/stdout, /dev/fd/N and the like, which count as pipes
  std::optional<FileId> id;
  bool holds_data = false;  // a regular file, also behind a descriptor

  bool is_terminal() const;
};

// `dash` is the descriptor that "-" means. Throws UsageError for a descriptor that we did not inherit.
Place locate(const std::string& name, int dash);

// Follows links, and gives nothing if there is no such file.
std::optional<FileId> file_id(const std::string& path);
bool is_folder(const std::string& path);

// Whether a file exists that we may not write to. Renaming another over it would still succeed.
bool is_write_protected(const std::string& path);

}  // namespace pyrblur::cli
