#include "cli/system/temp_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cstdlib>
#include <random>
#include <vector>

#include "cli/system/place.h"
#include "cli/system/shutdown.h"
#include "core/error.h"
#include "core/text.h"

namespace pyrblur::cli {
namespace {

namespace fs = std::filesystem;

bool has_proc() {
  static const bool found = access("/proc/self/fd", X_OK) == 0;
  return found;
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

// Random, because other machines may write to the same folder.
std::string hidden_name(const fs::path& folder) {
  std::random_device random;
  return folder / fmt::format(".pyrblur-{:08x}{:08x}", random(), random());
}

// Access control lists are among these. Those that need a privilege we lack stay behind.
void copy_extended_attributes(const fs::path& from, int to) {
  constexpr std::size_t kLargest = 1 << 16;
  if (listxattr(from.c_str(), nullptr, 0) <= 0) return;
  std::string names(kLargest, '\0');
  std::string value(kLargest, '\0');
  names.resize(std::max<ssize_t>(listxattr(from.c_str(), names.data(), names.size()), 0));
  for (const std::string_view piece : split(names, '\0')) {
    const std::string name(piece);
    const ssize_t size = getxattr(from.c_str(), name.c_str(), value.data(), value.size());
    if (size >= 0) fsetxattr(to, name.c_str(), value.data(), size, 0);
  }
}

// Only root may give a file away, and some file systems have no modes: neither is a reason to lose the work.
void copy_permissions(const fs::path& from, int to) {
  struct stat old{};
  if (stat(from.c_str(), &old) != 0) return;
  const bool same_owner = fchown(to, old.st_uid, old.st_gid) == 0;
  [[maybe_unused]] const bool same_group = same_owner || fchown(to, -1, old.st_gid) == 0;
  copy_extended_attributes(from, to);
  fchmod(to, old.st_mode & (same_owner ? 07777 : 0777));
}

}  // namespace

TempFile::TempFile(const fs::path& folder, mode_t mode, Naming naming, std::string_view failure) {
  if (naming == Naming::only_if_needed && has_proc()) {
    descriptor_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode));
    if (descriptor_) return;
  }
  with_temporary_names([&](std::set<std::string>& names) {
    const std::string name = hidden_name(folder);
    descriptor_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode));
    if (!descriptor_) throw_system_error(failure);
    names.insert(name_ = name);
  });
}

TempFile TempFile::beside(const fs::path& destination, Naming naming) {
  // Folders are made only on publishing, so that a failure leaves none.
  fs::path folder = folder_of(destination);
  while (access(folder.c_str(), F_OK) != 0 && errno == ENOENT && folder != folder_of(folder)) {
    folder = folder_of(folder);
  }
  return {folder, 0666, naming, fmt::format("cannot create a file in {}", folder.string())};
}

std::string scratch_folder() {
  const char* const chosen = std::getenv("TMPDIR");
  return chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
}

TempFile TempFile::scratch() {
  const std::string folder = scratch_folder();
  return {folder, 0600, Naming::only_if_needed,
          fmt::format("cannot create a temporary file in {} (set TMPDIR to another folder)", folder)};
}

TempFile& TempFile::operator=(TempFile&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

TempFile::~TempFile() {
  if (name_.empty()) return;
  descriptor_ = Descriptor();  // first, or NFS keeps the file under another name
  with_temporary_names([&](std::set<std::string>& names) {
    unlink(name_.c_str());
    names.erase(name_);
  });
}

// Even a named file goes through /proc, so that a codec cannot make it again once end_now() has removed it.
fs::path TempFile::path() const { return has_proc() ? fmt::format("/proc/self/fd/{}", descriptor()) : name_; }

void TempFile::append(std::string_view bytes) { write_bytes(descriptor(), bytes, "a temporary file"); }

void TempFile::copy_to(int target, std::string_view name) const {
  if (lseek(descriptor(), 0, SEEK_SET) != 0) throw_system_error("cannot read a temporary file");
  std::vector<char> buffer(1 << 17);
  while (const std::size_t count = read_some(descriptor(), buffer)) {
    write_bytes(target, {buffer.data(), count}, name);
  }
}

void TempFile::sync() {
  if (fdatasync(descriptor()) != 0 && errno != EINVAL) throw_system_error("cannot write to the disk");
}

bool TempFile::link_as(const std::string& name) const {
  return linkat(AT_FDCWD, path().c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

void TempFile::publish(const fs::path& destination) {
  const fs::path folder = folder_of(destination);
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw Error(fmt::format("cannot create the folder {}: {}", folder.string(), error.message()));
  if (name_.empty() && link_as(destination)) return;

  if (is_write_protected(destination))
    throw Error(fmt::format("cannot write {}: it is write-protected", destination.string()));
  // A link cannot replace a file, so a nameless one has a name for the instant before the rename.
  copy_permissions(destination, descriptor());
  with_temporary_names([&](std::set<std::string>& names) {
    const std::string failure = fmt::format("cannot write {}", destination.string());
    if (name_.empty()) {
      const std::string name = hidden_name(folder);
      if (!link_as(name)) throw_system_error(failure);
      names.insert(name_ = name);
    }
    if (rename(name_.c_str(), destination.c_str()) != 0) throw_system_error(failure);
    names.erase(std::exchange(name_, {}));
  });
}

}  // namespace pyrblur::cli
