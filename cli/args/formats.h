#pragma once

#include <filesystem>

#include "core/io/format_table.h"
#include "core/io/options.h"

// The values of the options that describe files. All of these throw UsageError that gives the choices.
namespace pyrblur::cli {

const io::Format* parse_format(std::string_view text);
// Null if the name has no extension.
const io::Format* format_of_name(const std::filesystem::path& output, io::Codec codec);
// "NAME" or "NAME:LEVEL".
io::Compression parse_compression(std::string_view text);
SampleType parse_depth(std::string_view text);

// If `format` cannot be written with these options.
void require_suitable(const io::Format& format, const io::WriteOptions& options);

}  // namespace pyrblur::cli
