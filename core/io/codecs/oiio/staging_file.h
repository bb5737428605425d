#pragma once

#include <string>

namespace pyrblur::io {

// A file in memory, for writers that insist on opening a name and would not notice a full disk.
class StagingFile {
 public:
  StagingFile();
  StagingFile(const StagingFile&) = delete;
  StagingFile& operator=(const StagingFile&) = delete;
  ~StagingFile();

  std::string path() const;
  // Throws Error if the limit on file sizes, which applies here too, has cut it short.
  void check() const;
  void copy_to(const std::string& destination) const;

 private:
  int descriptor_;
};

}  // namespace pyrblur::io
