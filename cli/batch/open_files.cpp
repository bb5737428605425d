#include "cli/batch/open_files.h"

#include "cli/batch/name_template.h"
#include "core/text.h"

namespace pyrblur::cli::batch {
namespace {

io::ReadOptions reading_for(const PlannedJob& job, const Settings& settings, const Recipe& recipe) {
  using Purpose = io::ReadOptions::Purpose;
  const io::WriteOptions& write = settings.write;
  const auto holds_only_floats = [&](const PlannedOutput& planned) {
    const io::FileFormat* format = asked_format(planned.output, settings, recipe);
    return format != nullptr && !format->has(io::kU8 | io::kU16);
  };
  const bool is_hdr =
      write.space && (write.space->tag.is_hdr() || write.space->tag.transfer == io::Transfer::linear);
  const bool wants_light = recipe.wants_whole_range || is_hdr || write.depth >= SampleType::f16 ||
                           std::any_of(job.outputs.begin(), job.outputs.end(), holds_only_floats);
  io::ReadOptions options = settings.read;
  options.purpose = wants_light ? Purpose::light : write.space ? Purpose::conversion : Purpose::copy;
  return options;
}

}  // namespace

const io::FileFormat* asked_format(const Output& output, const Settings& settings, const Recipe& recipe) {
  const std::string extension = lower_case(NameParts(output.name).extension);
  const io::FileFormat* format = settings.format != nullptr ? settings.format : io::find_format(extension);
  const bool is_oiio = settings.read.codec == io::Codec::oiio;
  if (format == nullptr && is_oiio && extension.find_first_not_of("0123456789") != extension.npos)
    return &io::plug_in_format();
  if (format == nullptr) format = recipe.default_format;
  return format != nullptr && is_oiio ? &io::through_oiio(*format) : format;
}

OpenFiles::OpenFiles(const PlannedJob& job, const Settings& settings, const Recipe& recipe)
    : input(std::make_unique<io::Reader>(job.input().file(), reading_for(job, settings, recipe))),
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
  for (const Input& source : std::span(job.inputs).subspan(1)) merged.push_back(open(source, settings.read));
  const io::ReadOptions as_stored{.encoded = true,
                                  .max_pixels = settings.read.max_pixels,
                                  .max_bytes = settings.read.max_bytes,
                                  .codec = settings.read.codec,
                                  .heeds_no_data = false};
  for (const Input& source : job.side_inputs) images.push_back(open(source, as_stored));
}

ops::Job OpenFiles::job(PictureInput& pictures, Backend& backend, ops::JobHost& host,
                        const Settings& settings) const {
  const std::optional<io::NamedSpace>& space = settings.write.space;
  return {.input = pictures,
          .backend = backend,
          .host = host,
          .images = images,
          .merged = merged,
          .refuses_nonfinite = settings.refuses_nonfinite,
          .max_pixels = settings.read.max_pixels,
          .display_primaries = space ? space->tag.primaries.value_or(kSrgbPrimaries) : kSrgbPrimaries};
}

}  // namespace pyrblur::cli::batch
