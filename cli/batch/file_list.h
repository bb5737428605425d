#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace pyrblur::cli::batch {

// Returns the names in a --files-from list. Throws UsageError if `bytes` are not a list.
//
// Lines may be UTF-8, UTF-16 or UTF-32, with any line ending. If a line does not name an existing file as it
// stands, it is reinterpreted as other programs may have written it (padded, quoted, with backslashes, in a
// Windows code page). Such a reading is used only if `exists` confirms it. NUL-separated names are taken
// exactly.
std::vector<std::string> parse_file_list(std::string_view bytes, bool null_separated,
                                         const std::function<bool(const std::string&)>& exists);

}  // namespace pyrblur::cli::batch
