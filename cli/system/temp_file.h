#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "cli/system/descriptor.h"

namespace pyrblur::cli {

// Returns $TMPDIR, or /tmp if that is not set.
std::string scratch_folder();

// A temporary file that is deleted unless it is published. If the file system supports O_TMPFILE, the file
// has no name, so not even SIGKILL leaves it behind. Otherwise it has a hidden name that end_now() removes.
class TempFile {
 public:
  enum class Naming { only_if_needed, always };

  // Creates the file on the file system of `destination`, whose folder need not exist yet.
  static TempFile beside(const std::filesystem::path& destination, Naming naming = Naming::only_if_needed);
  // Creates the file in scratch_folder().
  static TempFile scratch();

  TempFile(TempFile&& other) noexcept
      : descriptor_(std::move(other.descriptor_)), name_(std::exchange(other.name_, {})) {}
  TempFile& operator=(TempFile&& other) noexcept;
  ~TempFile();

  // Returns a path for libraries that open files by name. The path has no extension.
  std::filesystem::path path() const;
  int descriptor() const { return descriptor_.get(); }
  void append(std::string_view bytes);
  void copy_to(int target, std::string_view name) const;
  // Waits until the bytes are on the disk.
  void sync();

  // Atomically moves the file to `destination`. If it replaces a file, it takes that file's permissions and
  // owner.
  void publish(const std::filesystem::path& destination);

 private:
  TempFile(const std::filesystem::path& folder, mode_t mode, Naming naming, std::string_view failure);
  bool link_as(const std::string& name) const;

  Descriptor descriptor_;
  std::string name_;  // This is empty if the file has no name.
};

}  // namespace pyrblur::cli
