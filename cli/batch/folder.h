#pragma once

#include <string>
#include <vector>

namespace pyrblur::cli::batch {

struct FolderEntry {
  std::string relative;  // The path is relative to the folder that was searched.
  std::string problem;   // If this is set, `relative` is a folder that could not be listed.
};

// Returns the images in a folder, sorted by name, without hidden files and backups. Symbolic links are
// followed, but no folder is entered twice. Subfolders that are listed in `excluded` are not entered.
std::vector<FolderEntry> find_images(const std::string& folder, bool recursive,
                                     const std::vector<std::string>& excluded);

}  // namespace pyrblur::cli::batch
