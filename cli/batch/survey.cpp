#include "cli/batch/survey.h"

#include "cli/batch/pipeline.h"
#include "cli/log.h"

namespace pyrblur::cli::batch {

void survey(std::span<const PlannedJob> jobs, const Settings& settings, const Recipe& recipe) {
  if (recipe.surveyor == nullptr) return;
  constexpr std::size_t kMostSurveyed = 25;
  const std::size_t count = std::min(jobs.size(), kMostSurveyed);
  std::size_t taken = 0;
  const auto next = [&]() -> std::optional<PlannedJob> {
    if (taken == count) return std::nullopt;
    PlannedJob job = jobs[(2 * taken++ + 1) * jobs.size() / (2 * count)];
    // Outputs that already exist must not change the sample.
    for (PlannedOutput& planned : job.outputs) planned.skipped = false;
    job.is_trial = true;
    return job;
  };
  // Failures are ignored here. A job that fails will fail again in the real run, which reports it.
  run_pipeline(settings, recipe, count,
               {.next = next,
                .finish = [](JobResult&) {},
                .files_per_job = jobs.empty() ? 1 : jobs.front().file_count()});
  for (const Warning& warning : recipe.surveyor->end_survey()) log::warning(warning.text);
}

}  // namespace pyrblur::cli::batch
