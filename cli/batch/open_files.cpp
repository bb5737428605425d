#include "cli/batch/open_files.h"

namespace pyrblur::cli::batch {

OpenFiles::OpenFiles(const PlannedJob& job, const Settings& settings)
    : input(std::make_unique<io::Reader>(job.input().file(), settings.read)),
      files{job.input().name},
      warnings(input->file.warnings()),
      header_bytes(input->file.header_bytes()) {
  const auto open = [&](const Input& source, const io::ReadOptions& options) -> ops::SideInput {
    try {
      const auto reader = std::make_shared<io::Reader>(source.file(), options);
      for (const auto& [text, remedy] : reader->file.warnings())
        warnings.emplace_back(source.label() + ": " + text, remedy);
      header_bytes += reader->file.header_bytes();
      return {reader, source.label()};
    } catch (const Error& error) {
      throw error.about(source.label());
    }
  };
  for (const Input& source : std::span(job.inputs).subspan(1))
    files.merged.push_back(open(source, settings.read));
  const io::ReadOptions as_stored{
      .encoded = true, .max_pixels = settings.read.max_pixels, .max_bytes = settings.read.max_bytes};
  for (const Input& source : job.side_inputs) files.sides.push_back(open(source, as_stored));
}

}  // namespace pyrblur::cli::batch
