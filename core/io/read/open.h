#pragma once

#include <filesystem>

#include "core/io/codecs/codec.h"
#include "core/io/format_table.h"
#include "core/io/options.h"

namespace pyrblur::io {

// By the file's content, and where that says nothing by its name or `options`. Throws Error.
const Format& identify(const std::filesystem::path& path, const ReadOptions& options);

// Makes decoders for a file, as many as are needed. Pictures that follow one another in the file become its
// parts. Throws Error if they are of a format that cannot be cut apart.
using DecoderFactory = std::function<std::unique_ptr<Decoder>()>;
DecoderFactory decoders_for(const std::string& path, const Format& format, const ReadOptions& options);

}  // namespace pyrblur::io
