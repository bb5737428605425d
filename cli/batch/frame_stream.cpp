#include "cli/batch/frame_stream.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <map>
#include <utility>

#include "cli/batch/check.h"
#include "cli/batch/pipeline.h"
#include "cli/batch/survey.h"
#include "cli/log.h"
#include "core/io/read/frame_cutter.h"
#include "core/io/read/signatures.h"

namespace pyrblur::cli::batch {
namespace {

// A survey takes only this many frames, because each of them holds a file open.
constexpr int kSurveyedFrames = 16;

bool can_follow_another(const TempFile& image) {
  const io::FileFormat* format = io::format_by_signature(image.path());
  return format != nullptr && format->has(io::kSequence);
}

class FrameStream {
 public:
  FrameStream(const Input& source, const Planner& planner, const Settings& settings, Report& report)
      : source_(source),
        planner_(planner),
        settings_(settings),
        report_(report),
        cutter_(source.pipe->stream()) {}

  // A stream may never end, so the survey takes its first frames as the sample.
  void survey_first_frames(const Recipe& recipe) {
    std::vector<PlannedJob> jobs;
    while (std::optional<Input> frame = frames_ < kSurveyedFrames ? read_frame() : std::nullopt) {
      jobs.push_back(planner_.plan_job({*frame}, false));
      surveyed_.push_back(*std::move(frame));
    }
    survey(jobs, settings_, recipe);
    is_surveyed_ = true;
  }

  std::optional<PlannedJob> next() {
    while (std::optional<Input> frame = next_frame()) {
      const int number = frames_ - static_cast<int>(surveyed_.size());
      if (is_surveyed_ && number == kSurveyedFrames + 1)
        log::warning(fmt::format("{}: only its first {} frames were metered, since it is a stream",
                                 source_.label(), kSurveyedFrames));
      PlannedJob job = planner_.plan_job({*std::move(frame)}, false);
      if (number == 1) check_plan({&job, 1}, settings_);
      if (number > 1) check_later_frame(job);
      // Frames that all go to one output cannot be divided among shards.
      if (is_numbered(job)) job.inputs.front().place = number - 1;
      if (job.belongs_to(settings_.shard)) return job;
    }
    return std::nullopt;
  }

  void finish(JobResult& result) {
    deliver(result, [&](std::size_t index, TempFile& image) { send(result.plan.outputs[index], image); });

    // A file that collects frames is reported only once, when it has been completed or has failed.
    std::vector<PlannedOutput>& outputs = result.plan.outputs;
    const auto collects = [this](const PlannedOutput& planned) { return is_collecting(planned); };
    if (std::any_of(outputs.begin(), outputs.end(), collects)) {
      add_to_summary(result);
      std::erase_if(outputs, collects);
      result.delivered = 0;
      result.warnings.clear();
    }
    if (!outputs.empty()) report_.add(result);
  }

  void close() {
    if (!summary_) return;
    std::vector<PlannedOutput>& outputs = summary_->plan.outputs;
    std::erase_if(outputs, [this](const PlannedOutput& planned) { return !is_collecting(planned); });
    if (summary_->error.empty()) {
      for (const PlannedOutput& planned : outputs)
        summary_->files.push_back(std::move(collected_[planned.place.path]));
      deliver(*summary_, [&](std::size_t index, TempFile& file) { file.publish(outputs[index].place.path); });
    }
    report_.add(*summary_);
  }

 private:
  // Copies the next frame to a temporary file. Its secondary pictures are included, since one may be a gain
  // map.
  std::optional<TempFile> cut_frame() {
    using Role = io::FrameCutter::Piece::Role;
    std::optional<TempFile> frame = std::exchange(frame_ahead_, std::nullopt);
    while (!frame || cutter_.expects_secondary()) {
      TempFile file = TempFile::scratch();
      const auto piece =
          cutter_.next([&](std::string_view bytes) { file.append(bytes); }, settings_.read.max_pixels);
      if (!piece) break;
      if (piece->role == Role::stray)
        log::warning(fmt::format("{}: {}", source_.label(), io::FrameCutter::kStrayWarning));
      if (piece->role == Role::secondary && frame) file.copy_to(frame->descriptor(), source_.label());
      if (piece->role != Role::frame) continue;
      (frame ? frame_ahead_ : frame) = std::move(file);
      if (frame_ahead_) break;
    }
    return frame;
  }

  std::optional<Input> next_frame() {
    if (surveyed_.empty()) return read_frame();
    Input frame = std::move(surveyed_.front());
    surveyed_.pop_front();
    return frame;
  }

  std::optional<Input> read_frame() {
    if (is_broken_) return std::nullopt;
    Input frame = source_;
    frame.frame = ++frames_;
    try {
      std::optional<TempFile> file = cut_frame();
      if (!file) return std::nullopt;
      frame.pipe = std::make_shared<InputPipe>(source_.pipe->place(), *std::move(file));
    } catch (const Error& error) {
      frame.problem = error.what();
      is_broken_ = true;  // There is no way to tell where the next frame starts.
    }
    return frame;
  }

  // Earlier frames may already be written, so a bad plan now fails the job instead of being a usage error.
  void check_later_frame(PlannedJob& job) const {
    try {
      check_plan({&job, 1}, settings_);
    } catch (const UsageError& error) {
      job.problem = error.what();
    }
  }

  bool is_numbered(const PlannedOutput& planned) const {
    return planner_.target_of(planned.output)->has_frame_field();
  }
  bool is_numbered(const PlannedJob& job) const {
    return std::all_of(job.outputs.begin(), job.outputs.end(),
                       [this](const auto& planned) { return is_numbered(planned); });
  }
  bool is_collecting(const PlannedOutput& planned) const {
    return planned.place.kind != Place::Kind::pipe && !is_numbered(planned);
  }

  void send(const PlannedOutput& planned, TempFile& image) {
    const std::string& name = planned.output.name;
    if (planned.place.kind == Place::Kind::pipe) {
      pipes_.try_emplace(name, planned.place, name).first->second.send(image);
    } else if (is_numbered(planned)) {
      image.publish(planned.place.path);
    } else if (std::optional<TempFile>& file = collected_[planned.place.path]; !file) {
      file = std::move(image);
    } else if (can_follow_another(image)) {
      lseek(file->descriptor(), 0, SEEK_END);
      image.copy_to(file->descriptor(), name);
    } else {
      throw Error(fmt::format(
          "{} cannot hold a stream of frames; number them, as in 'out.####.png', or use -o -", name));
    }
  }

  void add_to_summary(const JobResult& result) {
    if (!summary_) {
      summary_ = JobResult{.plan = {.inputs = {source_}, .outputs = result.plan.outputs},
                           .warnings = result.warnings};
    }
    summary_->on_gpu |= result.on_gpu;
    summary_->seconds += result.seconds;
    if (summary_->error.empty()) summary_->error = result.error;
    if (!result.error.empty()) is_broken_ = true;  // The collecting file will not be published.
  }

  const Input& source_;
  const Planner& planner_;
  const Settings& settings_;
  Report& report_;
  io::FrameCutter cutter_;
  std::optional<TempFile> frame_ahead_;
  std::deque<Input> surveyed_;  // The surveyed frames wait here until their jobs are planned.
  bool is_surveyed_ = false;
  int frames_ = 0;
  std::atomic<bool> is_broken_ = false;
  std::map<std::string, OutputPipe> pipes_;
  std::map<std::string, std::optional<TempFile>> collected_;
  std::optional<JobResult> summary_;
};

}  // namespace

void run_frame_stream(const Input& source, const Planner& planner, const Settings& settings,
                      const Recipe& recipe, Report& report) {
  FrameStream stream(source, planner, settings, report);
  if (recipe.surveyor != nullptr) stream.survey_first_frames(recipe);
  run_pipeline(settings, recipe, std::nullopt,
               {.next = [&] { return stream.next(); },
                .finish = [&](JobResult& result) { stream.finish(result); },
                .files_per_job = planner.most_files_per_job(),
                .in_order = true});
  stream.close();
}

}  // namespace pyrblur::cli::batch
