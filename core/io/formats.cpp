#include "core/io/formats.h"

#include "core/io/bytes.h"
#include "core/io/read/signatures.h"

namespace pyrblur::io {

std::string format_extension(std::string_view name) {
  const FileFormat* format = find_format(name);
  return format != nullptr ? format->extension() : std::string();
}

bool is_image_file(const std::filesystem::path& path) {
  // Videos are read when named, but a folder of photographs often holds some that are not meant. The other
  // extensions here are more often something else.
  const std::string extension = lower_case(path.extension().string());
  const FileFormat* named = find_format(extension);
  if (named != nullptr && !named->has(kVideo) &&
      !is_among(extension, ".env .sm .z .int .cap .ia .raw .fit .dsc .mdc .sti .ptx")) {
    return true;
  }
  try {
    const FileFormat* found = format_by_signature(path);
    return found != nullptr && !found->has(kVideo);
  } catch (const Error&) {
    return false;
  }
}

}  // namespace pyrblur::io
