#pragma once

#include <string_view>

namespace pyrblur::cli::batch {

// Why a folder search leaves a file or a folder of this name alone, such as "it is hidden". Empty if it does
// not. Backups and unfinished downloads begin as images do, so only their names tell them apart.
std::string_view reason_to_spare(std::string_view name);

}  // namespace pyrblur::cli::batch
