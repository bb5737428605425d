#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// These functions answer questions about formats without loading an image library.
namespace pyrblur::io {

// Returns the usual extension, without a dot, for a format name or an extension in any letter case. Returns
// empty text if `name` is neither.
std::string format_extension(std::string_view name);

// Returns whether a file found in a folder is an image, judging by its first bytes or else by its extension.
bool is_image_file(const std::filesystem::path& path);

}  // namespace pyrblur::io
