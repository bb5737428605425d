#pragma once

#include <filesystem>

#include "core/io/format_table.h"
#include "core/io/options.h"

// These functions parse and check the options that describe files. On a bad value they throw a UsageError
// that lists the choices.
namespace pyrblur::cli {

const io::FileFormat* parse_format(std::string_view text);
// Returns the format that an output's extension names, or null if the name has no extension.
const io::FileFormat* format_of_name(const std::filesystem::path& output, io::Codec codec);
// Parses "NAME" or "NAME:LEVEL".
io::Compression parse_compression(std::string_view text);
SampleType parse_depth(std::string_view text);

// Throws UsageError if `format` cannot be written with these options.
void require_suitable(const io::FileFormat& format, const io::WriteOptions& options);

}  // namespace pyrblur::cli
