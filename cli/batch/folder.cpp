#include "cli/batch/folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/batch/spared_names.h"
#include "cli/log.h"
#include "cli/system/place.h"
#include "core/io/formats.h"

namespace pyrblur::cli::batch {
namespace {

namespace fs = std::filesystem;

class Search {
 public:
  Search(fs::path top, bool recursive, const std::vector<std::string>& excluded)
      : top_(std::move(top)), recursive_(recursive), excluded_(excluded) {
    // The ancestors of the top folder are excluded. A link to one of them is a loop, and following it would
    // also bring in the top folder's siblings.
    std::error_code error;
    for (fs::path above = fs::canonical(top_, error); !above.empty(); above = above.parent_path()) {
      close(above);
      if (!above.has_relative_path()) break;
    }
  }

  std::vector<FolderEntry> run() && {
    list("");
    // Linked folders come last, so that a folder that can be reached both ways keeps its real name.
    while (!real_.empty() || !linked_.empty()) {
      std::set<std::string>& pending = real_.empty() ? linked_ : real_;
      const std::string folder = std::move(pending.extract(pending.begin()).value());
      // The exclusions are looked up each time, because another shard may have made an output folder
      // meanwhile.
      for (const std::string& name : excluded_) close(name);
      if (close(top_ / folder)) list(folder + '/');
    }
    std::sort(found_.begin(), found_.end(),
              [](const auto& a, const auto& b) { return a.relative < b.relative; });
    return std::move(found_);
  }

 private:
  // Marks a folder so that it is not entered again. Returns false if it was already marked.
  bool close(const fs::path& folder) {
    const auto id = file_id(folder);
    return !id || closed_.insert(*id).second;
  }

  void list(const std::string& folder) {
    std::error_code error;
    for (fs::directory_iterator entry(top_ / folder, error), end; entry != end; entry.increment(error)) {
      const std::string_view reason = consider(*entry, folder + entry->path().filename().string());
      if (!reason.empty())
        log::detail(fmt::format("{}: passed over, because {}", entry->path().string(), reason));
    }
    if (error) found_.push_back({folder, "cannot list the folder: " + error.message()});
  }

  // Returns why the entry is passed over, if it is.
  std::string_view consider(const fs::directory_entry& entry, std::string relative) {
    if (const auto reason = reason_to_spare(entry.path().filename().string()); !reason.empty()) return reason;
    std::error_code error;
    if (entry.is_directory(error)) {
      if (!recursive_) return "it is a folder; -r searches it";
      (entry.is_symlink(error) ? linked_ : real_).insert(std::move(relative));
      return {};
    }
    // Reading a FIFO would hang.
    if (entry.is_other(error) || !io::is_image_file(entry.path())) return "it is not a still image";
    found_.push_back({std::move(relative)});
    return {};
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
