#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace pyrblur::cli::batch {

// The names in a --files-from list. Throws UsageError if it is not a list.
//
// Lines may be UTF-8, UTF-16 or UTF-32, with any line ending. A line that names nothing as it stands is read
// as other programs may have written it (padded, quoted, with backslashes, in a Windows code page), and that
// reading is taken only if `exists` confirms it. NUL-separated names are taken exactly.
std::vector<std::string> parse_file_list(std::string_view bytes, bool null_separated,
                                         const std::function<bool(const std::string&)>& exists);

}  // namespace pyrblur::cli::batch
