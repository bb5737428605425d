#include "cli/batch/resume.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "cli/system/shutdown.h"

namespace pyrblur::cli::batch {
namespace {

struct Original {
  std::string name;
  FileId id;
};

// Writes `text` to a new file and returns the file's name, or empty text if it cannot be written.
std::string save_list(std::string_view text) {
  constexpr std::string_view kEnding = ".txt";
  std::string path = fmt::format("{}/pyrblur-left-XXXXXX{}", scratch_folder(), kEnding);
  const Descriptor file(mkostemps(path.data(), kEnding.size(), O_CLOEXEC));
  if (!file) return {};
  if (write(file.get(), text.data(), text.size()) == std::ssize(text)) return path;
  unlink(path.c_str());
  return {};
}

std::string advice_in_place(std::vector<Original> left, const std::string& replaced_options) {
  // A finished file has been replaced by a new one, so its identity has changed.
  std::erase_if(left, [](const Original& file) { return file_id(file.name) != file.id; });
  if (left.empty()) return "every file is done";
  const bool needs_null = std::any_of(left.begin(), left.end(), [](const Original& file) {
    return file.name.find_first_of("\r\n") != std::string::npos;
  });
  std::string list;
  for (const Original& file : left) list += file.name + (needs_null ? '\0' : '\n');

  const std::string path = save_list(list);
  std::string advice = fmt::format(
      "{} left, and the others must not be done twice. To finish, run again with {}--files-from {} in place "
      "of "
      "the inputs{}",
      count_of(left.size(), "file"), needs_null ? "-0 " : "", path.empty() ? "LIST" : printable(path),
      replaced_options);
  if (!path.empty()) return advice;
  advice += ", where LIST holds:";
  for (const Original& file : left) advice += '\n' + printable(file.name);
  return advice;
}

}  // namespace

void prepare_resume_advice(std::span<const PlannedJob> jobs, const Settings& settings) {
  std::vector<Original> originals;
  bool meets_old_outputs = false;
  for (const PlannedJob& job : jobs) {
    for (const PlannedOutput& planned : job.outputs) {
      if (planned.place.kind != Place::Kind::file || planned.skipped) continue;
      meets_old_outputs = true;
      if (planned.place.id == job.input().id) originals.push_back({job.input().name, *planned.place.id});
    }
  }
  if (!originals.empty()) {
    std::string replaced = settings.output.empty() ? "" : " and -o";
    if (settings.frames) replaced += " and --frames";
    if (settings.shard.count > 1) replaced += " and --shard";
    set_farewell([originals = std::move(originals), replaced](ExitCode) {
      return advice_in_place(originals, replaced);
    });
  } else if (jobs.size() > 1) {
    const char* const advice =
        meets_old_outputs ? "--skip-existing resumes, but also keeps the outputs from before this run"
                          : "--skip-existing resumes the batch";
    set_farewell([advice](ExitCode code) { return code == ExitCode::interrupted ? advice : ""; });
  }
}

}  // namespace pyrblur::cli::batch
