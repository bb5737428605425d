#pragma once

#include <string>

namespace pyrblur::io {

// An in-memory file, for writers that can only open a file by name and would not notice a full disk.
class StagingFile {
 public:
  StagingFile();
  StagingFile(const StagingFile&) = delete;
  StagingFile& operator=(const StagingFile&) = delete;
  ~StagingFile();

  std::string path() const;
  // Throws Error if the file was truncated by the process's file size limit, which also applies to in-memory
  // files.
  void check() const;
  void copy_to(const std::string& destination) const;

 private:
  int descriptor_;
};

}  // namespace pyrblur::io
