#include "cli/batch/file_job.h"

#include <algorithm>
#include <deque>
#include <set>

#include "cli/advice.h"
#include "cli/args/formats.h"
#include "cli/batch/dropped_output.h"
#include "cli/batch/metered_rows.h"
#include "cli/batch/open_files.h"
#include "cli/log.h"
#include "core/io/write/writer.h"
#include "core/ops/runner.h"

namespace pyrblur::cli::batch {
namespace {

// An output whose rows count as progress. Its file is a temporary one until the whole job has succeeded.
class StagedOutput final : public io::Writer {
 public:
  StagedOutput(io::StoredFile& source, io::Destination destination, const io::WriteOptions& options,
               Progress::Meter& meter)
      : Writer(source, std::move(destination), options), meter_(meter) {}

  int open(std::vector<PartLayout> parts) override {
    heights_.clear();
    for (const PartLayout& part : parts) heights_.push_back(part.canvas.height);
    return Writer::open(std::move(parts));
  }
  RowSink& begin_part(int index) override {
    return sink_.emplace(Writer::begin_part(index), heights_.at(index), meter_);
  }
  void copy_part(int index) override {
    Writer::copy_part(index);
    meter_.advance(1);
  }

 private:
  Progress::Meter& meter_;
  std::vector<int> heights_;
  std::optional<MeteredSink> sink_;
};

class FileJob final : public ops::JobHost {
 public:
  FileJob(JobResult& result, const RunContext& context, Progress::Meter& meter)
      : result_(result),
        context_(context),
        meter_(meter),
        memory_(context.budget),
        backend_(context.backends.for_image(context.budget.limit())),
        open_(result.plan, context.settings, context.recipe),
        input_(*open_.input, meter) {}

  // The result is completed here, so that a job that fails is reported with its backend and its warnings too.
  ~FileJob() override {
    for (const Warning& warning : warnings())
      result_.warnings.push_back(with_advice(warning.text, warning.remedy));
    result_.on_gpu = backend_->on_gpu();
    result_.reason_for_cpu = backend_->reason_for_cpu();
  }

  void run() {
    for (const Warning& warning : open_.warnings) warn(warning);
    name_copied_channels();
    std::vector<ops::Destination> destinations;
    for (std::size_t index = 0; index < result_.plan.outputs.size(); ++index) {
      const PlannedOutput& planned = result_.plan.outputs[index];
      const Output& output = planned.output;
      const ops::ResultChoice choice{output.size, context_.recipe.has_levels ? output.level : output.target};
      if (result_.plan.is_trial) {
        destinations.push_back({dropped_, choice});
      } else if (!planned.skipped) {
        destinations.push_back({add_output(planned, result_.files[index]), choice});
      }
    }
    start_meter();
    ops::run(open_.job(input_, *backend_, *this, context_.settings), context_.recipe.steps, destinations);
    for (const Warning& warning : open_.input->file.warnings()) warn(warning);
    for (const StagedOutput& output : outputs_) {
      for (const Warning& warning : output.warnings()) warn(warning);
    }
  }

  void reserve(std::size_t bytes) override { memory_.resize(bytes + open_.header_bytes); }
  bool can_reserve(std::size_t bytes) const override {
    return bytes + open_.header_bytes <= context_.budget.limit();
  }

  // Each part's graph is built more than once, and most parts are alike, so a message is logged only once.
  void log_detail(const std::string& message) override {
    if (!result_.plan.is_trial && details_.insert(message).second)
      log::detail(result_.plan.input().label() + ": " + message);
  }

 private:
  StagedOutput& add_output(const PlannedOutput& planned, std::optional<TempFile>& file) {
    const std::string extension = lower_case(NameParts(planned.output.name).extension);
    const io::FileFormat* format = asked_format(planned.output, context_.settings, context_.recipe);
    if (format == nullptr) format = &open_.input->file.format();
    io::WriteOptions options = context_.settings.write;
    require_suitable(*format, options);
    if (context_.recipe.needs_lossless && options.compression.name.empty() && format->has(io::kLayers))
      options.compression.name = "zip";

    const auto create = [&place = planned.place, &file] {
      return file
          .emplace(place.kind == Place::Kind::pipe ? TempFile::scratch() : TempFile::beside(place.path))
          .path();
    };
    const std::string variant =
        context_.settings.format != nullptr ? context_.settings.format_name : extension;
    return outputs_.emplace_back(
        open_.input->file,
        io::Destination{*format,
                        format->extensions.empty() || is_among(variant, format->extensions)
                            ? variant
                            : format->extension(),
                        create},
        options, meter_);
  }

  void name_copied_channels() {
    if (log::level() != log::Level::detail) return;
    std::vector<std::string> names;
    for (const Picture& part : input_.parts()) {
      for (const std::string& name : part.data_channels) {
        if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
      }
    }
    if (!names.empty())
      log::detail(result_.plan.input().label() + ": copied, not processed: " + join(names, ", "));
  }

  void start_meter() {
    double pixels = 0;
    for (const Picture& part : input_.parts())
      pixels += static_cast<double>(part.data.width) * part.data.height;
    meter_.expect(static_cast<int>(input_.parts().size() * (1 + outputs_.size())), pixels);
  }

  JobResult& result_;
  const RunContext& context_;
  Progress::Meter& meter_;
  std::set<std::string> details_;
  // In this order, so that the writers go before their reader, and the memory is given back last.
  MemoryBudget::Share memory_;
  std::unique_ptr<gpu::ImageBackend> backend_;
  OpenFiles open_;
  MeteredInput input_;
  std::deque<StagedOutput> outputs_;
  DroppedOutput dropped_;
};

void attempt(JobResult& result, const std::function<void()>& work) {
  constexpr const char* kNoReason = "failed for no stated reason";
  const Stopwatch stopwatch;
  try {
    work();
  } catch (const std::bad_alloc&) {
    result.error = "out of memory; a lower --max-memory runs fewer files at once";
  } catch (const Error& error) {
    result.error = *error.what() != '\0' ? with_advice(error) : kNoReason;
  } catch (const std::exception& error) {
    result.error = *error.what() != '\0' ? error.what() : kNoReason;
  }
  if (!result.error.empty()) result.files.clear();
  result.seconds += stopwatch.seconds();
}

}  // namespace

JobResult run_job(PlannedJob plan, const RunContext& context) {
  JobResult result{.plan = std::move(plan)};
  if (result.plan.is_skipped()) return result;
  Progress::Meter meter(context.progress);
  result.files.resize(result.plan.outputs.size());
  attempt(result, [&] {
    if (!result.plan.problem.empty()) throw Error(result.plan.problem);
    FileJob(result, context, meter).run();
  });
  return result;
}

void deliver(JobResult& result, const std::function<void(std::size_t, TempFile&)>& send) {
  attempt(result, [&] {
    for (std::optional<TempFile>& file : result.files) {
      if (file) send(result.delivered, *file);
      ++result.delivered;
    }
  });
  result.files.clear();
}

}  // namespace pyrblur::cli::batch
