#include "cli/batch/report.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>

#include "cli/json.h"
#include "cli/log.h"

namespace pyrblur::cli::batch {
namespace {

const char* backend_of(const JobResult& result) { return result.on_gpu ? "gpu" : "cpu"; }

}  // namespace

void Report::add(const JobResult& result) {
  const std::string input = result.plan.input().label();
  if (!result.reason_for_cpu.empty()) {
    log::detail(fmt::format("{}: on the CPU: {}", input, result.reason_for_cpu));
  }
  for (const std::string& warning : result.warnings) log::warning(fmt::format("{}: {}", input, warning));
  if (!result.error.empty()) log::error(fmt::format("{}: {}", input, result.error));

  for (std::size_t index = 0; index < result.plan.outputs.size(); ++index) {
    const PlannedOutput& planned = result.plan.outputs[index];
    const Status status = planned.skipped                                    ? Status::skipped
                          : result.error.empty() || index < result.delivered ? Status::ok
                                                                             : Status::failed;
    ++(status == Status::ok ? written_ : status == Status::skipped ? skipped_ : failed_);
    if (settings_.json) print_record(result, planned.output, status);
    if (status == Status::failed) continue;

    const std::string line = fmt::format(
        "{} -> {}{}", input, planned.output.name,
        planned.skipped ? (settings_.update ? " (up to date, skipped)" : " (exists, skipped)") : "");
    if (!settings_.dry_run) {
      log::detail(planned.skipped
                      ? line
                      : fmt::format("{} ({}, {:.3f} s)", line, backend_of(result), result.seconds));
    } else if (!settings_.json) {
      print(printable(line) + '\n');
    }
  }
}

void Report::print_record(const JobResult& result, const Output& output, Status status) const {
  const Input& input = result.plan.input();
  const char* const success = settings_.dry_run ? "planned" : "ok";
  Json::Object record{
      {"input", input.name},
      {"output", output.name},
      {"status", status == Status::ok        ? success
                 : status == Status::skipped ? "skipped"
                                             : "failed"},
      {"backend", backend_of(result)},
      {"seconds", status == Status::skipped ? 0.0 : std::round(result.seconds * 1e6) / 1e6},
  };
  if (input.frame) record.emplace_back("frame", *input.frame);
  if (!recipe_.sizes.empty()) record.emplace_back("size", recipe_.sizes[output.size]);
  if (recipe_.has_levels) record.emplace_back("level", output.level);
  if (!result.warnings.empty()) record.emplace_back("warnings", Json::array(result.warnings));
  if (status == Status::failed) record.emplace_back("error", result.error);
  if (isatty(STDOUT_FILENO) != 0) log::set_status("");
  print_json(record);
}

ExitCode Report::close() const {
  // If standard error is not a terminal, the totals are printed only with -v, or to sum up errors among
  // several files.
  const bool sums_up_errors = failed_ > 0 && written_ + skipped_ + failed_ > 1;
  if (isatty(STDERR_FILENO) != 0 || sums_up_errors || log::level() == log::Level::detail) {
    std::string count =
        fmt::format("{} {}", count_of(written_, "image"), settings_.dry_run ? "to write" : "written");
    if (skipped_ > 0) count += fmt::format(", {} skipped", skipped_);
    if (failed_ > 0) count += fmt::format(", {} failed", failed_);
    const double seconds = stopwatch_.seconds();
    if (!settings_.dry_run)
      count += " in " + (seconds < 60 ? fmt::format("{:.1f} s", seconds) : format_duration(seconds));
    log::note(count);
  }
  return failed_ > 0 ? ExitCode::failed : ExitCode::ok;
}

}  // namespace pyrblur::cli::batch
