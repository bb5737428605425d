#include "cli/batch/spared_names.h"

#include <algorithm>

#include "core/text.h"

namespace pyrblur::cli::batch {
namespace {

constexpr std::string_view kBackupEndings =
    "bak bk bck bkp bkup backup old orig original save sav swp autosave";
constexpr std::string_view kUnfinishedEndings =
    "part partial filepart crdownload crswap opdownload download downloading incomplete unfinished tmp temp "
    "!qb !ut !sync aria2 ytdl";
// These words mark a backup anywhere after the stem, as in photo.bak.jpg. The other backup endings are
// ordinary words in that position.
constexpr std::string_view kInnerMarks = "bak backup orig tmp";
// Other systems keep thumbnails and deleted files in these folders.
constexpr std::string_view kSystemFolders =
    "@eadir @recycle #recycle #snapshot $recycle.bin __macosx lost+found";

// Removes a trailing counter or date, so "bak2" and "bak-2024-05-01" both give "bak".
std::string_view without_counter(std::string_view ending) {
  return ending.substr(0, ending.find_last_not_of("0123456789-_ ()") + 1);
}

}  // namespace

std::string_view reason_to_spare(std::string_view name) {
  constexpr std::string_view kBackup = "its name marks a backup";
  const std::string lower = lower_case(name);
  if (name.starts_with('.') || is_among(lower, kSystemFolders)) return "it is hidden";
  if (name.ends_with('~') || name.starts_with("~$") || (name.starts_with('#') && name.ends_with('#')))
    return kBackup;

  std::vector<std::string_view> endings = split(lower, '.');
  endings.erase(endings.begin());
  std::transform(endings.begin(), endings.end(), endings.begin(), without_counter);
  std::erase(endings, std::string_view());
  if (endings.empty()) return {};
  // ExifTool leaves names like photo.jpg_original, and people make names like photo.jpg-old.
  const std::string_view last = endings.back().substr(endings.back().find_last_of("_-") + 1);
  if (is_among(last, kUnfinishedEndings)) return "its name marks an unfinished file";
  const auto is_mark = [](std::string_view ending) { return is_among(ending, kInnerMarks); };
  const bool is_backup =
      is_among(last, kBackupEndings) || std::any_of(endings.begin(), endings.end(), is_mark);
  return is_backup ? kBackup : std::string_view();
}

}  // namespace pyrblur::cli::batch
