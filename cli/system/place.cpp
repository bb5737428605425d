#include "cli/system/place.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <limits>

#include "cli/system/descriptor.h"
#include "core/error.h"
#include "core/text.h"

namespace pyrblur::cli {
namespace {

namespace fs = std::filesystem;

std::optional<int> descriptor_named(const fs::path& path) {
  if (path == "/dev/stdin") return STDIN_FILENO;
  if (path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  if (path.parent_path() != "/dev/fd" && path.parent_path() != "/proc/self/fd") return std::nullopt;
  const std::int64_t number = to_integer(path.filename().string()).value_or(-1);
  if (number < 0 || number > std::numeric_limits<int>::max()) return std::nullopt;
  return static_cast<int>(number);
}

// Follows the last component by hand: a link to a missing file still says where that file will be.
fs::path follow_links(fs::path path) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  for (int i = 0; i < kMostLinks && !descriptor_named(path); ++i) {
    const fs::path target = fs::read_symlink(path, error);
    if (error) break;
    path = path.parent_path() / target;
  }
  return path;
}

fs::path resolve(const fs::path& path) {
  std::error_code error;
  const fs::path absolute = fs::absolute(path, error);
  // Twice, because "missing/../link" shows its link only once the first pass has tidied it.
  const fs::path resolved = fs::weakly_canonical(fs::weakly_canonical(absolute, error), error);
  return resolved.empty() ? absolute : resolved;
}

}  // namespace

bool Place::is_terminal() const {
  if (descriptor >= 0) return isatty(descriptor) != 0;
  // Opening a FIFO would disturb whoever waits at its other end.
  std::error_code error;
  if (kind != Kind::pipe || !fs::is_character_file(path, error)) return false;
  return isatty(Descriptor(open(path.c_str(), O_WRONLY | O_NOCTTY | O_NONBLOCK)).get()) != 0;
}

Place locate(const std::string& name, int dash) {
  Place place;
  const fs::path path = follow_links(name);
  place.descriptor = name == "-" ? dash : descriptor_named(path).value_or(-1);
  if (place.descriptor < 0) {
    place.path = resolve(path);
  } else if (fcntl(place.descriptor, F_GETFD) != 0) {  // closed, or close-on-exec and so one of our own
    throw UsageError(name + " is not open");
  }

  struct stat status{};
  if ((place.descriptor < 0 ? stat(place.path.c_str(), &status) : fstat(place.descriptor, &status)) == 0) {
    place.id = FileId{status.st_dev, status.st_ino};
    place.holds_data = S_ISREG(status.st_mode);
    place.kind = place.holds_data          ? Place::Kind::file
                 : S_ISDIR(status.st_mode) ? Place::Kind::folder
                                           : Place::Kind::pipe;
  }
  if (place.descriptor >= 0) place.kind = Place::Kind::pipe;
  return place;
}

std::optional<FileId> file_id(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return FileId{status.st_dev, status.st_ino};
}

bool is_write_protected(const std::string& path) {
  return faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) != 0 && errno == EACCES && file_id(path);
}

bool is_folder(const std::string& path) {
  std::error_code error;
  return fs::is_directory(path, error);
}

}  // namespace pyrblur::cli
