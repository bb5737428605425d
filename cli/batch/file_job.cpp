#include "cli/batch/file_job.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "cli/batch/metered_rows.h"
#include "core/io/formats.h"

namespace pyrblur::cli::batch {
namespace {

std::string format_name(const PlannedOutput& planned) {
  return name_for_format(planned.output.name, planned.place.kind);
}

class StagedOutput final : public OutputFile {
 public:
  StagedOutput(const PlannedOutput& planned, io::Reader& source, std::vector<io::PartLayout> parts,
               const io::WriteOptions& options, Progress::Meter& meter)
      : file(planned.place.kind == Place::Kind::pipe ? TempFile::scratch()
                                                     : TempFile::beside(planned.place.path)),
        parts_(std::move(parts)),
        writer_(std::in_place, file.path(), format_name(planned), source, parts_, options),
        part_count_(writer_->part_count()),
        meter_(meter) {}

  int part_count() const override { return part_count_; }

  RowSink& begin_part(int part) override {
    return sink_.emplace(writer_.value().begin_part(part), parts_.at(part).canvas.height, meter_);
  }

  void copy_part(int part) override {
    writer_.value().copy_part(part);
    meter_.advance(1);
  }

  void finish() override {
    if (!writer_) return;
    writer_->finish();
    warnings = writer_->take_warnings();
    sink_.reset();
    writer_.reset();
  }

  TempFile file;
  std::vector<std::string> warnings;

 private:
  std::vector<io::PartLayout> parts_;
  std::optional<io::Writer> writer_;
  int part_count_;
  Progress::Meter& meter_;
  std::optional<MeteredSink> sink_;
};

class FileJob final : public Job {
 public:
  FileJob(JobResult& result, const Workshop& workshop, Progress::Meter& meter)
      : result_(result),
        plan_(result.plan),
        workshop_(workshop),
        meter_(meter),
        memory_(workshop.budget),
        backend_(workshop.backends.for_image(workshop.budget.limit())) {
    for (const PlannedOutput& planned : plan_.outputs) {
      if (!planned.skipped) outputs_.push_back(planned.output);
    }
  }

  // Here, so that a job that fails is reported with its backend too.
  ~FileJob() override {
    result_.on_gpu = backend_->on_gpu();
    result_.fallback_reason = backend_->fallback_reason();
  }

  void run() {
    start_meter();
    workshop_.recipe.process(*this);
    for (std::size_t index = 0; index < plan_.outputs.size(); ++index) {
      if (plan_.outputs[index].skipped) continue;
      const auto staged = staged_.find(index);
      if (staged == staged_.end()) throw Error("nothing was made for " + plan_.outputs[index].output.name);
      staged->second.finish();
      for (std::string& warning : staged->second.warnings) warn(std::move(warning));
      result_.files[index] = std::move(staged->second.file);
    }
    for (auto& [source, reader] : readers_) {
      for (const std::string& warning : reader.take_warnings()) warn(about(*source, warning));
    }
  }

  int input_count() const override { return static_cast<int>(plan_.inputs.size()); }
  io::Reader& input(int index) override { return open(plan_.inputs.at(index), workshop_.settings.read); }
  const std::string& input_name(int index) const override { return plan_.inputs.at(index).name; }
  const std::string& side_input_name(int index) const override { return plan_.side_inputs.at(index).name; }

  io::Reader& side_input(int index) override {
    const io::ReadOptions& main = workshop_.settings.read;
    return open(
        plan_.side_inputs.at(index),
        {.encoded = true, .nonfinite_is_error = main.nonfinite_is_error, .max_pixels = main.max_pixels});
  }

  std::span<const Output> outputs() const override { return outputs_; }

  std::string format_of(const Output& output) override {
    const std::string named = io::format_extension(NameParts(output.name).extension);
    for (const std::string& format :
         {workshop_.settings.write.format, named, workshop_.recipe.default_format}) {
      if (!format.empty()) return io::format_extension(format);
    }
    return input(0).extension();
  }

  Backend& backend() override { return *backend_; }

  void reserve(std::size_t bytes) override {
    memory_.resize(bytes);
    has_reserved_ = true;
  }
  bool can_reserve(std::size_t bytes) const override { return bytes <= workshop_.budget.limit(); }

  std::size_t writer_bytes(const Output& output, const io::PartLayout& part, int rows) override {
    return io::Writer::working_bytes(format_name(plan_.outputs.at(index_of(output))), input(0), part,
                                     write_options(output), rows);
  }

  std::unique_ptr<RowSource> stream(int part, Window canvas) override {
    return std::make_unique<MeteredSource>(input(0).stream(part, canvas), meter_);
  }

  Image read(int part, Window canvas) override {
    Image image = input(0).read(part, canvas);
    meter_.advance(1);
    return image;
  }

  OutputFile& write(const Output& output, std::vector<io::PartLayout> parts) override {
    if (!has_reserved_) throw std::logic_error("a command must reserve its memory before it writes");
    const std::size_t index = index_of(output);
    staged_.erase(index);
    return staged_
        .try_emplace(index, plan_.outputs.at(index), input(0), std::move(parts), write_options(output),
                     meter_)
        .first->second;
  }

  void discard_outputs() override {
    staged_.clear();
    start_meter();
  }

  void warn(std::string message) override {
    std::vector<std::string>& warnings = result_.warnings;
    if (std::find(warnings.begin(), warnings.end(), message) == warnings.end())
      warnings.push_back(std::move(message));
  }

 private:
  std::size_t index_of(const Output& output) const {
    const auto is_it = [&](const PlannedOutput& planned) { return planned.output == output; };
    return std::find_if(plan_.outputs.begin(), plan_.outputs.end(), is_it) - plan_.outputs.begin();
  }

  // The report names the first input, so a message about another must name that itself.
  std::string about(const Input& source, std::string_view message) const {
    return &source == &plan_.input() ? std::string(message) : fmt::format("{}: {}", source.label(), message);
  }

  io::Reader& open(const Input& source, const io::ReadOptions& options) {
    if (const auto known = readers_.find(&source); known != readers_.end()) return known->second;
    try {
      return readers_.try_emplace(&source, source.file(), options).first->second;
    } catch (const Error& error) {
      throw Error(about(source, error.what()));
    }
  }

  io::WriteOptions write_options(const Output& output) {
    io::WriteOptions options = workshop_.settings.write;
    if (options.format.empty() && io::format_extension(NameParts(output.name).extension).empty()) {
      options.format = workshop_.recipe.default_format;
    }
    if (workshop_.recipe.lossless && options.compression.empty() && format_of(output) == "exr")
      options.compression = "zip";
    return options;
  }

  void start_meter() {
    const std::vector<io::Part>& parts = input(0).parts();
    double pixels = 0;
    for (const io::Part& part : parts) pixels += static_cast<double>(part.data.width) * part.data.height;
    meter_.expect(static_cast<int>(parts.size() * (1 + outputs_.size())), pixels);
  }

  JobResult& result_;
  const PlannedJob& plan_;
  const Workshop& workshop_;
  Progress::Meter& meter_;
  std::vector<Output> outputs_;
  // In this order, so that the writers go before their reader, and the memory is given back last.
  MemoryBudget::Share memory_;
  bool has_reserved_ = false;
  std::unique_ptr<gpu::ImageBackend> backend_;
  std::map<const Input*, io::Reader> readers_;
  std::map<std::size_t, StagedOutput> staged_;
};

void attempt(JobResult& result, const std::function<void()>& work) {
  const Stopwatch stopwatch;
  try {
    work();
  } catch (const std::bad_alloc&) {
    result.error = "out of memory; a lower --max-memory runs fewer files at once";
  } catch (const std::exception& error) {
    result.error = *error.what() != '\0' ? error.what() : "failed for no stated reason";
  }
  if (!result.error.empty()) result.files.clear();
  result.seconds += stopwatch.seconds();
}

}  // namespace

JobResult run_job(PlannedJob plan, const Workshop& workshop) {
  JobResult result{.plan = std::move(plan)};
  if (result.plan.is_skipped()) return result;
  Progress::Meter meter(workshop.progress);
  result.files.resize(result.plan.outputs.size());
  attempt(result, [&] {
    if (!result.plan.problem.empty()) throw Error(result.plan.problem);
    FileJob(result, workshop, meter).run();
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
