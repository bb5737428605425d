#include "core/io/write/output_format.h"

#include <fmt/core.h>

#include <charconv>

#include "core/error.h"
#include "core/io/codecs/bytes.h"

namespace pyrblur::io {
namespace {

std::string depths_of(const Format& format) {
  std::string list;
  int index = 0;
  for (const char* name : {"8", "16", "half", "float"}) {
    if (format.holds(static_cast<SampleType>(index++))) list.append(list.empty() ? "" : " or ").append(name);
  }
  return list;
}

// "render.0001" and "v1.2" have no extension in the user's mind.
bool looks_like_extension(std::string_view suffix) {
  return suffix.find_first_not_of(".0123456789") != suffix.npos;
}

}  // namespace

const Format* requested_format(const WriteOptions& options, const std::filesystem::path& output) {
  const std::string name = options.format.empty() ? output.extension().string() : options.format;
  const Format* format = find_format(name);
  if (format != nullptr) return format;
  if (!options.format.empty()) {
    throw UsageError(fmt::format("--format: '{}' is not one of {}", name, writable_extensions()));
  }
  if (!looks_like_extension(name)) return nullptr;
  throw UsageError(fmt::format("'{}' is not an image extension; give --format, or use one of {}", name,
                               writable_extensions()));
}

std::string objection_to(const Format& format, const WriteOptions& options) {
  if (!format.is_writable()) {
    return fmt::format(
        "{} files can be read but not written; choose another format with the output's extension or with "
        "--format, such as --format tif",
        format.label);
  }
  if (options.depth && !format.holds(*options.depth)) {
    return fmt::format("--depth: {} holds only {}; leave --depth out or choose another format", format.label,
                       depths_of(format));
  }
  if (!options.compression.empty() &&
      !is_among(parse_compression(options.compression).name, format.compressions)) {
    if (format.compressions.empty()) return fmt::format("--compression: {} offers no choice", format.label);
    return fmt::format("--compression: '{}' is not among those of {}: {}", options.compression, format.label,
                       format.compressions);
  }
  return {};
}

Compression parse_compression(std::string_view text) {
  const std::size_t colon = text.find(':');
  Compression compression{lower_case(text.substr(0, colon))};
  if (compression.name == "deflate") compression.name = "zip";
  if (colon == text.npos) return compression;

  const int highest = is_among(compression.name, "zip zips")                 ? 9
                      : is_among(compression.name, "dwaa dwab")              ? 100000
                      : is_among(compression.name, "jpeg progressive lossy") ? 100
                                                                             : 0;
  if (highest == 0) throw UsageError(fmt::format("--compression: '{}' takes no level", compression.name));
  int level = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data() + colon + 1, end, level).ptr != end || level < 1 || level > highest) {
    throw UsageError(fmt::format("--compression: the level in '{}' must be from 1 to {}", text, highest));
  }
  compression.level = level;
  return compression;
}

}  // namespace pyrblur::io
