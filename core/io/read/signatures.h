#pragma once

#include <filesystem>

#include "core/io/format_table.h"

namespace pyrblur::io {

// The format that a file's first bytes announce, or null. Throws Error if the file is unreadable or empty.
const Format* format_by_signature(const std::filesystem::path& path);

}  // namespace pyrblur::io
