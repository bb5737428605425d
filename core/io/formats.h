#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/io/options.h"

// What can be said about formats without loading an image library.
namespace pyrblur::io {

// The usual extension, without a dot, for a format name or extension in any case; empty if it is not one.
std::string format_extension(std::string_view name);

// Whether a file met in a folder is an image, by its first bytes or else by its extension.
bool is_image_file(const std::filesystem::path& path);

// These throw UsageError that names the option and the choices.
Curve parse_input_space(std::string_view text);
SampleType parse_depth(std::string_view text);
void validate(const ReadOptions& options);
void validate(const WriteOptions& options, const std::filesystem::path& output);

}  // namespace pyrblur::io
