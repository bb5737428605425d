#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "cli/system/descriptor.h"

namespace pyrblur::cli {

// TMPDIR, or /tmp.
std::string scratch_folder();

// A file that vanishes unless it is published. Where the file system has O_TMPFILE it has no name, so that
// not even SIGKILL leaves it behind; elsewhere it has a hidden one that end_now() removes.
class TempFile {
 public:
  enum class Naming { only_if_needed, always };

  // On the file system of `destination`, whose folder need not exist yet.
  static TempFile beside(const std::filesystem::path& destination, Naming naming = Naming::only_if_needed);
  // In scratch_folder().
  static TempFile scratch();

  TempFile(TempFile&& other) noexcept
      : descriptor_(std::move(other.descriptor_)), name_(std::exchange(other.name_, {})) {}
  TempFile& operator=(TempFile&& other) noexcept;
  ~TempFile();

  // For libraries that open files by name. It has no extension.
  std::filesystem::path path() const;
  int descriptor() const { return descriptor_.get(); }
  void append(std::string_view bytes);
  void copy_to(int target, std::string_view name) const;
  // Waits until the bytes are on the disk.
  void sync();

  // Takes the place of `destination` in one step, with the permissions and owner of any file it replaces.
  void publish(const std::filesystem::path& destination);

 private:
  TempFile(const std::filesystem::path& folder, mode_t mode, Naming naming, std::string_view failure);
  bool link_as(const std::string& name) const;

  Descriptor descriptor_;
  std::string name_;  // empty if it has none
};

}  // namespace pyrblur::cli
