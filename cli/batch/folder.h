#pragma once

#include <string>
#include <vector>

namespace pyrblur::cli::batch {

struct FolderEntry {
  std::string relative;  // from the folder that was searched
  std::string problem;   // if set, `relative` is a folder that could not be listed
};

// The images in a folder, sorted by name, without the hidden ones and the backups. Links are followed, but no
// folder is entered twice, nor any of `excluded` below the top.
std::vector<FolderEntry> find_images(const std::string& folder, bool recursive,
                                     const std::vector<std::string>& excluded);

}  // namespace pyrblur::cli::batch
