#include "cli/batch/inputs.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "cli/batch/file_list.h"
#include "cli/batch/folder.h"
#include "cli/batch/name_template.h"
#include "cli/log.h"
#include "core/error.h"

namespace pyrblur::cli::batch {
namespace {

namespace fs = std::filesystem;

bool exists(const std::string& name) { return file_id(name).has_value(); }

// Makes an input from a name that cannot be a pipe. This is cheaper than Input::named().
Input file_input(std::string name, std::string relative) {
  Input input{.name = std::move(name), .relative = std::move(relative)};
  input.id = file_id(input.name);
  if (!input.id) input.problem = "cannot open: " + std::generic_category().message(errno);
  return input;
}

std::vector<std::string> read_list(const Settings& settings) {
  const Place place = locate(settings.files_from, STDIN_FILENO);
  try {
    const Descriptor opened(place.descriptor < 0 ? open(place.path.c_str(), O_RDONLY | O_CLOEXEC) : -1);
    if (place.descriptor < 0 && !opened) throw_system_error("cannot open");
    auto names = parse_file_list(read_to_end(opened ? opened.get() : place.descriptor),
                                 settings.null_separated, exists);
    std::replace(names.begin(), names.end(), std::string("-"), std::string("./-"));
    if (names.empty()) log::warning(fmt::format("the list {} is empty", settings.files_from));
    return names;
  } catch (const Error& error) {
    throw UsageError(fmt::format("--files-from {}: {}", settings.files_from, error.what()));
  }
}

std::vector<int> frames_on_disk(const std::string& pattern, const FrameField& field) {
  const NameParts parts(pattern);
  std::vector<int> frames;
  std::error_code error;
  for (fs::directory_iterator entry(parts.folder, error), end; entry != end; entry.increment(error)) {
    if (const auto frame = field.match(parts.file_name(), entry->path().filename().string()))
      frames.push_back(*frame);
  }
  std::sort(frames.begin(), frames.end());
  return frames;
}

class Gatherer {
 public:
  Gatherer(const Settings& settings, const std::vector<std::string>& output_folders)
      : settings_(settings), output_folders_(output_folders) {}

  void add(const std::string& name) {
    if (name != "-" && is_folder(name)) return add_folder(name);
    const auto field = exists(name) ? std::nullopt : FrameField::find(name);
    if (field) return add_sequence(name, *field);
    list.inputs.push_back(Input::named(name));
  }

  InputList list;
  std::string empty_folder;

 private:
  void add_folder(const std::string& folder) {
    list.is_batch = true;
    const std::vector<FolderEntry> entries = find_images(folder, settings_.recursive, output_folders_);
    if (entries.empty()) empty_folder = folder;
    for (const FolderEntry& entry : entries) {
      Input& input = list.inputs.emplace_back(file_input(fs::path(folder) / entry.relative, entry.relative));
      input.found_in_folder = true;
      if (!entry.problem.empty()) input.problem = entry.problem;
    }
  }

  void add_sequence(const std::string& pattern, const FrameField& field) {
    const std::vector<int> frames = settings_.frames ? *settings_.frames : frames_on_disk(pattern, field);
    if (frames.empty()) {
      list.inputs.push_back(Input::named(pattern));
      list.inputs.back().problem += ", and no frames in its folder match it";
      return;
    }
    list.is_batch = true;
    for (const int frame : frames) {
      const std::string name = field.fill(pattern, frame);
      Input& input = list.inputs.emplace_back(file_input(name, NameParts(name).file_name()));
      input.frame = frame;
      if (settings_.frames) input.place = listed_frames_++;
    }
  }

  const Settings& settings_;
  const std::vector<std::string>& output_folders_;
  std::size_t listed_frames_ = 0;
};

}  // namespace

Input Input::named(const std::string& name) {
  if (name.empty()) throw UsageError("an input's name is empty");
  Place place = locate(name, STDIN_FILENO);
  const std::string file_name = name == "-" ? "stdin" : NameParts(name).file_name();
  if (place.kind != Place::Kind::pipe) return file_input(name, file_name);
  if (place.is_terminal())
    throw UsageError(fmt::format("{} is a terminal; pipe an image in, or name a file", name));
  return {.name = name,
          .relative = file_name,
          .id = place.id,
          .pipe = std::make_shared<InputPipe>(std::move(place))};
}

fs::path Input::file() const {
  if (!problem.empty()) throw Error(problem);
  return pipe ? pipe->spool() : fs::path(name);
}

std::string Input::label() const {
  const std::string source = name == "-" ? "standard input" : name;
  return pipe && frame > 1 ? fmt::format("{}, frame {}", source, *frame) : source;
}

InputList gather_inputs(const Settings& settings, const std::vector<std::string>& output_folders) {
  std::vector<std::string> names = settings.inputs;
  if (!settings.files_from.empty()) {
    const std::vector<std::string> listed = read_list(settings);
    names.insert(names.end(), listed.begin(), listed.end());
  }
  const auto is_pattern = [](const std::string& name) { return FrameField::find(name).has_value(); };
  if (settings.frames && std::none_of(names.begin(), names.end(), is_pattern)) {
    throw UsageError(
        "--frames needs an input with a frame pattern, such as 'shot.####.exr' or shot.%04d.exr");
  }
  Gatherer gatherer(settings, output_folders);
  for (const std::string& name : names) gatherer.add(name);
  if (gatherer.list.inputs.empty() && !gatherer.empty_folder.empty()) {
    throw Error(fmt::format("{}: no images in this folder{}", gatherer.empty_folder,
                            settings.recursive ? "" : "; -r also searches those inside it"));
  }
  gatherer.list.is_batch |= names.size() > 1 || !settings.files_from.empty();
  return std::move(gatherer.list);
}

}  // namespace pyrblur::cli::batch
