#include "cli/batch/plan.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <bit>

#include "cli/advice.h"
#include "cli/args/formats.h"
#include "cli/batch/open_files.h"
#include "core/io/formats.h"
#include "core/ops/graph_builder.h"

namespace pyrblur::cli::batch {
namespace {

void check_settings(const Settings& settings) {
  if (settings.inputs.empty() && settings.files_from.empty()) {
    throw UsageError("no input given; name a file, a folder or a frame pattern, or - for standard input");
  }
  if (settings.null_separated && settings.files_from.empty()) throw UsageError("-0 needs --files-from");
  if (settings.device && settings.backend == gpu::BackendChoice::cpu) {
    throw UsageError("--device picks a GL device, which --backend cpu does not use");
  }
  if (settings.update && settings.skip_existing)
    throw UsageError("give --update or --skip-existing, not both");
  if (settings.format != nullptr) require_suitable(*settings.format, settings.write);
}

void check_in_place(const Settings& settings, const Recipe& recipe) {
  if (recipe.sizes.size() > 1 || recipe.has_levels || recipe.merges_inputs) {
    throw UsageError("--in-place needs exactly one output for each input; use -o");
  }
  if (settings.skip_existing) throw UsageError("--skip-existing would skip every file of an --in-place run");
  if (settings.update)
    throw UsageError("--update cannot tell which files an --in-place run has done; use -o");
}

void check_in_place(const Settings& settings, const Input& input) {
  if (input.pipe) throw UsageError(fmt::format("--in-place cannot write back to {}; use -o", input.label()));
  if (settings.format != nullptr && settings.format != io::find_format(NameParts(input.name).extension)) {
    throw UsageError(
        fmt::format("--in-place would leave {} in a format that its name does not say; use -o", input.name));
  }
}

// Returns false if an input is a pipe or a file is missing, because its age is then unknown.
bool is_newer_than_inputs(const std::string& path, const PlannedJob& job) {
  std::error_code error;
  const auto written = std::filesystem::last_write_time(path, error);
  const auto is_older = [&](const Input& input) {
    return !error && !input.pipe && std::filesystem::last_write_time(input.name, error) < written && !error;
  };
  return std::all_of(job.inputs.begin(), job.inputs.end(), is_older) &&
         std::all_of(job.side_inputs.begin(), job.side_inputs.end(), is_older);
}

}  // namespace

bool PlannedJob::is_skipped() const {
  return std::all_of(outputs.begin(), outputs.end(),
                     [](const PlannedOutput& output) { return output.skipped; });
}

bool PlannedJob::belongs_to(const Shard& shard) const {
  return input().place ? shard.takes_place(*input().place) : shard.takes_name(input().relative);
}

Planner::Planner(const Settings& settings, const Recipe& recipe) : settings_(settings), recipe_(recipe) {
  check_settings(settings);
  const std::vector<NamedPath> paths =
      recipe.targets.empty() ? std::vector{NamedPath{"-o", settings.output}} : recipe.targets;
  std::vector<std::string> options;
  for (const NamedPath& path : paths) {
    if (!path.value.empty()) targets_.emplace_back(static_cast<int>(options.size()), path, recipe);
    options.push_back(path.option);
  }
  if (targets_.empty() && settings.in_place) {
    check_in_place(settings, recipe);
  } else if (targets_.empty()) {
    throw UsageError(
        fmt::format("no output given; add {} with a file, a folder or -", join(options, " or ")));
  }

  for (const NamedPath& path : recipe.side_inputs) {
    SideInput& side = side_inputs_.emplace_back(SideInput{NameTemplate(path.value)});
    if (path.value == "-" || file_id(path.value)) {
      side.shared = Input::named(path.value);
    } else if (side.name.has("{size}") || side.name.has("{level}")) {
      throw UsageError(fmt::format(
          "{} names one file for each input, so it takes neither {{size}} nor {{level}}", path.option));
    }
  }
}

InputList Planner::find_inputs() const {
  std::vector<std::string> output_folders;
  output_folders.reserve(targets_.size());
  for (const Target& target : targets_) output_folders.push_back(target.fixed_folder());
  InputList list = gather_inputs(settings_, output_folders);
  if (recipe_.merges_inputs) list.is_batch = false;
  for (const Target& target : targets_) target.check_format(settings_, list.is_batch);
  return list;
}

const Target* Planner::target_of(const Output& output) const {
  const auto found = std::find_if(targets_.begin(), targets_.end(),
                                  [&](const Target& target) { return target.index() == output.target; });
  return found == targets_.end() ? nullptr : &*found;
}

bool Planner::takes_frames_one_by_one() const {
  return std::all_of(targets_.begin(), targets_.end(),
                     [](const Target& target) { return target.takes_frames_one_by_one(); });
}

std::size_t Planner::most_files_per_job() const {
  const std::size_t levels = recipe_.has_levels ? std::bit_width(unsigned{kMaxSide}) : 1;
  return 1 + side_inputs_.size() + targets_.size() * std::max<std::size_t>(recipe_.sizes.size(), 1) * levels;
}

std::vector<PlannedJob> Planner::plan(InputList list) const {
  std::vector<PlannedJob> jobs;
  if (recipe_.merges_inputs && !list.inputs.empty()) {
    jobs.push_back(plan_job(std::move(list.inputs), false));
    return jobs;
  }
  jobs.reserve(list.inputs.size());
  for (Input& input : list.inputs) jobs.push_back(plan_job({std::move(input)}, list.is_batch));
  return jobs;
}

PlannedJob Planner::plan_job(std::vector<Input> inputs, bool is_batch) const {
  PlannedJob job{.inputs = std::move(inputs)};
  const Input& input = job.input();
  job.problem = input.problem;
  FieldValues values{.input = NameParts(input.pipe ? input.relative : input.name)};
  for (const SideInput& side : side_inputs_) {
    values.frame = frame_for(side.name, input);
    job.side_inputs.push_back(side.shared ? *side.shared : Input::named(side.name.expand(values)));
  }
  if (targets_.empty()) {
    check_in_place(settings_, input);
    add_output(job, {.name = input.name});
  } else {
    add_outputs(job, std::move(values), is_batch);
  }
  return job;
}

void Planner::add_outputs(PlannedJob& job, FieldValues values, bool is_batch) const {
  const Input& input = job.input();
  std::string& extension = values.input.extension;
  const io::FileFormat* const format =
      settings_.format != nullptr ? settings_.format : recipe_.default_format;
  if (format != nullptr) extension = format->extension();
  const bool needs_extension = input.pipe && format == nullptr && io::format_extension(extension).empty() &&
                               std::any_of(targets_.begin(), targets_.end(),
                                           [&](const Target& t) { return t.inherits_extension(is_batch); });

  // This holds the number of levels for each size.
  std::vector<std::size_t> levels(std::max<std::size_t>(recipe_.sizes.size(), 1), 1);
  if (needs_extension || recipe_.has_levels) {
    try {
      const OpenFiles open(job, settings_, recipe_);
      if (needs_extension) extension = open.input->file.format().extension();
      ops::JobHost host;
      const ops::Job trial = open.job(*open.input, cpu_backend(), host, settings_);
      ops::GraphBuilder builder(trial, recipe_.steps, /*is_nan_aware=*/false);
      for (int size = 0; recipe_.has_levels && size < std::ssize(levels); ++size)
        levels[size] = builder.first_results(size).size();
    } catch (const Error& error) {
      job.problem = with_advice(error);
    }
  }

  for (int size = 0; size < std::ssize(levels); ++size) {
    if (!recipe_.sizes.empty()) values.size = recipe_.sizes[size];
    for (values.level = 0; values.level < static_cast<int>(levels[size]); ++values.level) {
      for (const Target& target : targets_) {
        add_output(job, {target.index(), size, values.level, target.name_for(input, values, is_batch)});
      }
    }
  }
}

void Planner::add_output(PlannedJob& job, Output output) const {
  Place place = locate(output.name, STDOUT_FILENO);
  const bool is_file = place.kind == Place::Kind::file;
  const bool skipped =
      is_file && (settings_.skip_existing || (settings_.update && is_newer_than_inputs(place.path, job)));
  const bool is_blocked =
      place.kind == Place::Kind::folder || (is_file && !skipped && is_write_protected(place.path));
  if (is_blocked && job.problem.empty()) {
    job.problem =
        fmt::format("cannot write {}: it is {}", output.name, is_file ? "write-protected" : "a folder");
  }
  job.outputs.push_back({std::move(output), std::move(place), skipped});
}

}  // namespace pyrblur::cli::batch
