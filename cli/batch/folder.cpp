#include "cli/batch/folder.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/system/place.h"
#include "cli/system/temp_file.h"
#include "core/io/formats.h"

namespace pyrblur::cli::batch {
namespace {

namespace fs = std::filesystem;

// Our own unfinished files, and the resource forks that macOS leaves beside images on shared disks.
bool is_litter(std::string_view name) {
  return name.starts_with(TempFile::kNamePrefix) || name.starts_with("._");
}

class Search {
 public:
  Search(fs::path top, bool recursive, const std::vector<std::string>& excluded)
      : top_(std::move(top)), recursive_(recursive), excluded_(excluded) {
    // A link to a folder above the top is a loop, and would bring in the top's neighbours on its way.
    std::error_code error;
    for (fs::path above = fs::canonical(top_, error); !above.empty(); above = above.parent_path()) {
      close(above);
      if (!above.has_relative_path()) break;
    }
  }

  std::vector<FolderEntry> run() && {
    list("");
    // Linked folders come last, so that one that can be reached both ways keeps its real name.
    while (!real_.empty() || !linked_.empty()) {
      std::set<std::string>& pending = real_.empty() ? linked_ : real_;
      const std::string folder = std::move(pending.extract(pending.begin()).value());
      // Each time, because another shard may have made an output folder in the meantime.
      for (const std::string& name : excluded_) close(name);
      if (close(top_ / folder)) list(folder + '/');
    }
    std::sort(found_.begin(), found_.end(),
              [](const auto& a, const auto& b) { return a.relative < b.relative; });
    return std::move(found_);
  }

 private:
  // False if the folder was closed already.
  bool close(const fs::path& folder) {
    const auto id = file_id(folder);
    return !id || closed_.insert(*id).second;
  }

  void list(const std::string& folder) {
    std::error_code error;
    for (fs::directory_iterator entry(top_ / folder, error), end; entry != end; entry.increment(error)) {
      const std::string name = entry->path().filename();
      if (!is_litter(name)) consider(*entry, folder + name);
    }
    if (error) found_.push_back({folder, "cannot list the folder: " + error.message()});
  }

  void consider(const fs::directory_entry& entry, std::string relative) {
    std::error_code error;
    if (entry.is_directory(error)) {
      if (recursive_) (entry.is_symlink(error) ? linked_ : real_).insert(std::move(relative));
    } else if (!entry.is_other(error) && io::is_image_file(entry.path())) {  // reading a FIFO would hang
      found_.push_back({std::move(relative)});
    }
  }

  fs::path top_;
  bool recursive_;
  const std::vector<std::string>& excluded_;
  std::set<FileId> closed_;
  std::set<std::string> real_;
  std::set<std::string> linked_;
  std::vector<FolderEntry> found_;
};

}  // namespace

std::vector<FolderEntry> find_images(const std::string& folder, bool recursive,
                                     const std::vector<std::string>& excluded) {
  return Search(folder, recursive, excluded).run();
}

}  // namespace pyrblur::cli::batch
