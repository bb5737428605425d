#pragma once

#include "core/io/ocio/colour_config.h"

namespace pyrblur::cli {

inline const std::vector<std::string> kSpaceNames{"srgb",    "linear", "rec709", "gamma:2.2", "display-p3",
                                                  "rec2020", "pq",     "hlg",    "acescg",    "aces2065-1"};

// Parses the value of --input-space or --output-space. A name in `config`, if there is a config, takes
// precedence over the built-in names. Throws a UsageError that lists the choices.
io::NamedSpace parse_space(const std::string& text, bool for_input, const io::ColourConfig* config);

}  // namespace pyrblur::cli
