#include "cli/args/formats.h"

#include <fmt/format.h>

#include <charconv>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::cli {
namespace {

using io::FileFormat;

std::string depths_of(const FileFormat& format) {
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

const FileFormat* parse_format(std::string_view text) {
  if (const FileFormat* format = io::find_format(text)) return format;
  throw UsageError(fmt::format("'{}' is not one of {}", text, io::writable_extensions()));
}

const FileFormat* format_of_name(const std::filesystem::path& output, io::Codec codec) {
  const std::string extension = output.extension().string();
  const FileFormat* format = io::find_format(extension);
  if (format != nullptr || !looks_like_extension(extension)) return format;
  if (codec == io::Codec::oiio) return &io::plug_in_format();
  throw UsageError(fmt::format("'{}' is not an image extension; give --format, or use one of {}", extension,
                               io::writable_extensions()));
}

void require_suitable(const FileFormat& format, const io::WriteOptions& options) {
  if (!format.is_writable()) {
    throw UsageError(fmt::format(
        "{} files can be read but not written; choose another format with the output's extension or with "
        "--format, such as --format tif",
        format.label));
  }
  if (options.depth && !format.holds(*options.depth)) {
    throw UsageError(fmt::format("--depth: {} holds only {}; leave --depth out or choose another format",
                                 format.label, depths_of(format)));
  }
  if (!options.compression.name.empty() && !is_among(options.compression.name, format.compressions)) {
    if (format.compressions.empty())
      throw UsageError(fmt::format("--compression: {} offers no choice", format.label));
    throw UsageError(fmt::format("--compression: '{}' is not among those of {}: {}", options.compression.name,
                                 format.label, format.compressions));
  }
}

io::Compression parse_compression(std::string_view text) {
  const std::size_t colon = text.find(':');
  io::Compression compression{lower_case(text.substr(0, colon))};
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

SampleType parse_depth(std::string_view text) {
  const std::string name = lower_case(text);
  if (name == "8") return SampleType::u8;
  if (name == "16") return SampleType::u16;
  if (name == "half") return SampleType::f16;
  if (name == "float") return SampleType::f32;
  throw UsageError(fmt::format("--depth: '{}' is not 8, 16, half or float", text));
}

}  // namespace pyrblur::cli
