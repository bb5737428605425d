#pragma once

#include <string_view>

namespace pyrblur::cli::batch {

// Returns the reason why a folder search skips a file or folder of this name, such as "it is hidden", or
// empty text if it is not skipped. Backups and unfinished downloads start with the same bytes as images, so
// only their names identify them.
std::string_view reason_to_spare(std::string_view name);

}  // namespace pyrblur::cli::batch
