#pragma once

#include <filesystem>

#include "core/io/codecs/file.h"
#include "core/io/format_table.h"

namespace pyrblur::io {

// Returns the format whose signature the file starts with, or null. Throws Error if the file is unreadable or
// empty.
const FileFormat* format_by_signature(const std::filesystem::path& path);
// Returns the format whose signature is at `offset` in the file, or null.
const FileFormat* format_at(File& file, std::uint64_t offset);

// Returns the Netpbm format for `kind`, which is the character after the P of the signature.
const FileFormat* netpbm_format(char kind);

// Throws Error if a picture has more than `max_pixels`.
void check_pixel_count(std::int64_t width, std::int64_t height, std::uint64_t max_pixels);

}  // namespace pyrblur::io
