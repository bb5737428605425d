#include "cli/batch/batch.h"

#include <algorithm>

#include "cli/batch/check.h"
#include "cli/batch/frame_stream.h"
#include "cli/batch/pipeline.h"
#include "cli/batch/resume.h"
#include "cli/batch/survey.h"
#include "core/io/read/frame_cutter.h"

namespace pyrblur::cli::batch {
namespace {

bool is_frame_stream(const InputList& list, const Planner& planner, const Settings& settings) {
  if (list.is_batch || list.inputs.size() != 1 || !list.inputs.front().pipe || settings.dry_run) return false;
  try {
    const io::FileFormat* format = io::FrameCutter(list.inputs.front().pipe->stream()).format_ahead();
    // A JPEG or a PNG is usually the only picture in its pipe. If more follow and all go to one file, they
    // are read as the pages of one input.
    return format != nullptr && (format->has(io::kNetpbm) || planner.takes_frames_one_by_one());
  } catch (const Error&) {
    return false;  // The input's job will meet the same error, and report it.
  }
}

void publish(JobResult& result) {
  deliver(result, [&](std::size_t index, TempFile& file) {
    const auto& [output, place, skipped] = result.plan.outputs[index];
    if (place.kind == Place::Kind::pipe) return OutputPipe(place, output.name).send(file);
    // The output replaces the input, so it is about to be the only copy.
    if (place.id == result.plan.input().id) file.sync();
    file.publish(place.path);
  });
  if (result.error.empty()) return;
  for (const PlannedOutput& planned : result.plan.outputs) hang_up(planned.place);
}

void run_jobs(std::vector<PlannedJob> jobs, const Settings& settings, const Recipe& recipe, Report& report) {
  const auto to_do =
      std::count_if(jobs.begin(), jobs.end(), [](const PlannedJob& job) { return !job.is_skipped(); });
  std::size_t most_files = 1;
  for (const PlannedJob& job : jobs) most_files = std::max(most_files, job.file_count());
  prepare_resume_advice(jobs, settings);

  auto next = jobs.begin();
  run_pipeline(settings, recipe, to_do,
               {.next = [&] { return next == jobs.end() ? std::nullopt : std::optional(std::move(*next++)); },
                .deliver = publish,
                .finish = [&](JobResult& result) { report.add(result); },
                .files_per_job = most_files});
}

void print_plan(std::vector<PlannedJob> jobs, Report& report) {
  for (PlannedJob& job : jobs) {
    std::string problem = job.is_skipped() ? "" : job.problem;
    report.add({.plan = std::move(job), .error = std::move(problem)});
  }
}

}  // namespace

ExitCode run(Settings settings, const Recipe& recipe) {
  if (settings.read.encoded && settings.read.input_space)
    throw UsageError(
        "--encoded blurs the stored values, so --input-space would have no effect; give one of them");
  settings.read.encoded |= recipe.reads_stored_values && !settings.read.input_space;
  settings.read.max_bytes = settings.max_memory.value_or(SIZE_MAX);
  Report report(settings, recipe);
  const Planner planner(settings, recipe);
  InputList list = planner.find_inputs();
  if (is_frame_stream(list, planner, settings)) {
    run_frame_stream(list.inputs.front(), planner, settings, recipe, report);
    return report.close();
  }

  std::vector<PlannedJob> jobs = planner.plan(std::move(list));
  drop_earlier_results(jobs, planner, settings);
  check_plan(jobs, settings);
  if (!settings.dry_run) survey(jobs, settings, recipe);
  std::erase_if(jobs, [&](const PlannedJob& job) { return !job.belongs_to(settings.shard); });
  if (settings.dry_run) {
    print_plan(std::move(jobs), report);
  } else {
    run_jobs(std::move(jobs), settings, recipe, report);
  }
  return report.close();
}

}  // namespace pyrblur::cli::batch
