#include "cli/batch/check.h"

#include <fmt/format.h>
#include <unistd.h>

#include <map>
#include <set>

namespace pyrblur::cli::batch {
namespace {

bool discards(const Place& place) {
  static const std::optional<FileId> null_device = file_id("/dev/null");
  return place.id && place.id == null_device;
}

std::optional<Input> list_of(const Settings& settings) {
  if (settings.files_from.empty()) return std::nullopt;
  const Place place = locate(settings.files_from, STDIN_FILENO);
  Input list{.name = settings.files_from, .id = place.id};
  if (place.kind == Place::Kind::pipe) list.pipe = std::make_shared<InputPipe>(place);
  return list;
}

// Records every file that the run reads. Files are keyed by device and inode, so that a link cannot hide one.
class Readings {
 public:
  // A protected file may not be replaced, not even by --in-place.
  void add(const Input& input, bool is_protected) {
    if (!input.id) return;
    const auto [entry, is_new] = readings_.try_emplace(*input.id, Reading{&input});
    const Input& earlier = *entry->second.input;
    if (!is_new && input.pipe && earlier.pipe && input.pipe != earlier.pipe &&
        !input.pipe->place().holds_data) {
      throw UsageError(fmt::format("{} is given twice, but a pipe can be read only once", input.label()));
    }
    entry->second.is_protected |= is_protected;
  }

  void check_overwrite(const PlannedJob& job, const PlannedOutput& planned, bool in_place) const {
    const Place& place = planned.place;
    const auto entry = place.holds_data && place.id ? readings_.find(*place.id) : readings_.end();
    if (entry == readings_.end()) return;
    const bool is_own =
        job.input().id == place.id && !entry->second.is_protected && place.kind == Place::Kind::file;
    if (is_own && in_place) return;
    const Input& input = is_own ? job.input() : *entry->second.input;
    const char* const way_out = is_own ? "add --in-place if you mean that"
                                : input.found_in_folder
                                    ? "choose another name, or add --skip-existing to resume"
                                    : "choose another name";
    throw UsageError(fmt::format("the output {} would overwrite the input {}; {}", planned.output.name,
                                 input.label(), way_out));
  }

 private:
  struct Reading {
    const Input* input;
    bool is_protected = false;
  };
  std::map<FileId, Reading> readings_;
};

// A stray word on the command line is noticed only as a second input for a single output. This message says
// that the word names no file.
std::string missing_input_message(const Input& input) {
  return fmt::format("the input {} does not exist{}", input.name,
                     to_real(input.name) ? "; if it is the size, write -s " + input.name : "");
}

// Returns advice on how to give these two inputs different output names.
std::string way_to_tell_apart(const Input& one, const Input& other) {
  const NameParts a(one.name);
  const NameParts b(other.name);
  if (one.id == other.id) return "they are one file, so give it once";
  if (a.stem != b.stem) return "write to a folder, as in -o out/, or put {stem} or #### in the name";
  if (a.folder != b.folder) return "keep their folders apart, as in -o 'out/{dir}/'";
  return "they differ only in their extension, so keep their formats, as in -o out/ without --format, or "
         "convert "
         "them in separate runs";
}

// Records everything that the run writes. Files are keyed by their resolved path, and pipes by device and
// inode.
class Writings {
 public:
  void add(const PlannedJob& job, const PlannedOutput& planned) {
    const Place& place = planned.place;
    if (discards(place)) return;
    const PlannedJob* earlier = nullptr;
    if (place.kind == Place::Kind::pipe) {
      earlier = std::exchange(pipes_[place.id], &job);
    } else {
      earlier = std::exchange(files_[place.path], &job);
    }
    if (earlier == nullptr) return;
    const std::string& name = planned.output.name;
    if (earlier == &job) {
      throw UsageError(fmt::format("two outputs of {} would both go to {}; give them different names",
                                   job.input().label(), name));
    }
    for (const Input* input : {&job.input(), &earlier->input()}) {
      if (!input->id && !input->problem.empty()) throw UsageError(missing_input_message(*input));
    }
    throw UsageError(fmt::format("{} and {} would both go to {}; {}", earlier->input().label(),
                                 job.input().label(), name,
                                 way_to_tell_apart(earlier->input(), job.input())));
  }

 private:
  std::map<std::string_view, const PlannedJob*> files_;
  std::map<std::optional<FileId>, const PlannedJob*> pipes_;
};

void check_pipe(const PlannedOutput& planned, const Settings& settings) {
  const Place& place = planned.place;
  if (place.kind != Place::Kind::pipe) return;
  if (place.is_terminal()) {
    throw UsageError(
        fmt::format("the output {} is a terminal, which cannot show image data; redirect it or name a file",
                    planned.output.name));
  }
  if (settings.json && !discards(place) && place.id == locate("-", STDOUT_FILENO).id) {
    throw UsageError("--json and the image cannot share standard output; send the image elsewhere");
  }
}

}  // namespace

void drop_earlier_results(std::vector<PlannedJob>& jobs, const Planner& planner, const Settings& settings) {
  // A result that lies beside its source looks like an original of the same name. So a file counts as a
  // result only if this run will not overwrite it.
  std::set<std::string> results;
  for (const PlannedJob& job : jobs) {
    for (const PlannedOutput& planned : job.outputs) {
      const Target* const target = planner.target_of(planned.output);
      if (target == nullptr || planned.place.kind != Place::Kind::file || planned.place.id == job.input().id)
        continue;
      if (target->is_below_inputs() || planned.skipped || !job.belongs_to(settings.shard)) {
        results.insert(planned.place.path);
      }
    }
  }
  if (results.empty()) return;
  std::erase_if(jobs, [&](const PlannedJob& job) {
    return job.inputs.size() == 1 && job.input().found_in_folder &&
           results.contains(locate(job.input().name, -1).path);
  });
}

void check_plan(std::span<const PlannedJob> jobs, const Settings& settings) {
  Readings readings;
  const std::optional<Input> list = list_of(settings);
  if (list) readings.add(*list, true);
  for (const PlannedJob& job : jobs) {
    for (const Input& input : job.inputs) readings.add(input, false);
    for (const Input& input : job.side_inputs) readings.add(input, true);
  }
  Writings writings;
  for (const PlannedJob& job : jobs) {
    // Skip a bad entry from a folder search, such as a folder that cannot be listed. Its job will write
    // nothing, and the user did not name it.
    if (job.input().found_in_folder && !job.input().problem.empty()) continue;
    for (const PlannedOutput& planned : job.outputs) {
      check_pipe(planned, settings);
      writings.add(job, planned);
      readings.check_overwrite(job, planned, settings.in_place);
    }
  }
}

}  // namespace pyrblur::cli::batch
