#pragma once

#include <filesystem>

#include "core/io/codecs/codec.h"
#include "core/io/format_table.h"
#include "core/io/options.h"

namespace pyrblur::io {

// Identifies a file's format by its content or, failing that, by its name or by `options`. Throws Error.
const FileFormat& identify(const std::filesystem::path& path, const ReadOptions& options);

// decoders_for() returns a factory that makes as many decoders for the file as are needed. If the file holds
// concatenated pictures, they become its parts. Throws Error if such pictures have a format that cannot be
// split.
using DecoderFactory = std::function<std::unique_ptr<Decoder>()>;
DecoderFactory decoders_for(const std::string& path, const FileFormat& format, const ReadOptions& options);

}  // namespace pyrblur::io
