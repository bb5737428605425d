#include "core/io/formats.h"

#include <fmt/core.h>

#include <charconv>

#include "core/io/codecs/bytes.h"
#include "core/io/read/signatures.h"
#include "core/io/write/output_format.h"

namespace pyrblur::io {

std::string format_extension(std::string_view name) {
  const Format* format = find_format(name);
  return format != nullptr ? format->extension() : std::string();
}

bool is_image_file(const std::filesystem::path& path) {
  // Videos are read when named, but a folder of photographs often holds some that are not meant. The other
  // extensions here are more often something else.
  const std::string extension = lower_case(path.extension().string());
  const Format* named = find_format(extension);
  if (named != nullptr && !named->has(kVideo) &&
      !is_among(extension, ".env .sm .z .int .cap .ia .raw .fit .dsc .mdc .sti .ptx")) {
    return true;
  }
  try {
    const Format* found = format_by_signature(path);
    return found != nullptr && !found->has(kVideo);
  } catch (const Error&) {
    return false;
  }
}

Curve parse_input_space(std::string_view text) {
  const std::string name = lower_case(text);
  if (name == "srgb") return Curve::srgb();
  if (name == "linear") return {};
  if (name == "rec709") return Curve::rec709();
  constexpr std::string_view kGamma = "gamma:";
  if (name.starts_with(kGamma)) {
    double gamma = 0;
    const char* const end = name.data() + name.size();
    if (std::from_chars(name.data() + kGamma.size(), end, gamma).ptr == end && gamma >= 0.1 && gamma <= 10) {
      return Curve::gamma(gamma);
    }
  }
  throw UsageError(
      fmt::format("--input-space: '{}' is not srgb, linear, rec709 or gamma:G with G from 0.1 to 10", text));
}

SampleType parse_depth(std::string_view text) {
  const std::string name = lower_case(text);
  if (name == "8") return SampleType::u8;
  if (name == "16") return SampleType::u16;
  if (name == "half") return SampleType::f16;
  if (name == "float") return SampleType::f32;
  throw UsageError(fmt::format("--depth: '{}' is not 8, 16, half or float", text));
}

void validate(const ReadOptions& options) {
  if (!options.format.empty() && find_format(options.format) == nullptr) {
    throw UsageError(
        fmt::format("--input-format: '{}' is not an image format; give its usual extension, such as tga",
                    options.format));
  }
  if (options.encoded && options.input_space) {
    throw UsageError(
        "--encoded blurs the stored values, so --input-space would have no effect; give one of them");
  }
  for (const std::string& pattern : options.channels) {
    if (pattern.empty())
      throw UsageError("--channels: a name is empty; give 'all', or names such as R,G,diffuse.*");
  }
}

void validate(const WriteOptions& options, const std::filesystem::path& output) {
  if (options.quality && (*options.quality < 1 || *options.quality > 100)) {
    throw UsageError(fmt::format("--quality: {} is not from 1 to 100", *options.quality));
  }
  parse_compression(options.compression);
  const Format* format = requested_format(options, output);
  if (format == nullptr) return;
  if (const std::string objection = objection_to(*format, options); !objection.empty()) {
    throw UsageError(objection);
  }
}

}  // namespace pyrblur::io
