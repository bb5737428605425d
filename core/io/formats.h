#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// What can be said about formats without loading an image library.
namespace pyrblur::io {

// The usual extension, without a dot, for a format name or extension in any case; empty if it is not one.
std::string format_extension(std::string_view name);

// Whether a file met in a folder is an image, by its first bytes or else by its extension.
bool is_image_file(const std::filesystem::path& path);

}  // namespace pyrblur::io
