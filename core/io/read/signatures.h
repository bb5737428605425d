#pragma once

#include <filesystem>

#include "core/io/codecs/file.h"
#include "core/io/format_table.h"

namespace pyrblur::io {

// The format that a file's first bytes announce, or null. Throws Error if the file is unreadable or empty.
const Format* format_by_signature(const std::filesystem::path& path);
// The same for the bytes from `offset` on.
const Format* format_at(File& file, std::uint64_t offset);

// From the character after the P.
const Format* netpbm_format(char kind);

// Throws Error if a picture has more than `max_pixels`.
void check_pixel_count(std::int64_t width, std::int64_t height, std::uint64_t max_pixels);

}  // namespace pyrblur::io
