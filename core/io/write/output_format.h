#pragma once

#include <filesystem>

#include "core/io/format_table.h"
#include "core/io/options.h"

namespace pyrblur::io {

// The format that --format or the output's extension asks for, or null if they leave it to the input. Throws
// UsageError if they name none.
const Format* requested_format(const WriteOptions& options, const std::filesystem::path& output);

// Why `format` cannot be written with these options, and the way out; empty if it can.
std::string objection_to(const Format& format, const WriteOptions& options);

struct Compression {
  std::string name;
  std::optional<int> level;
};

// "NAME" or "NAME:LEVEL". Throws UsageError.
Compression parse_compression(std::string_view text);

}  // namespace pyrblur::io
