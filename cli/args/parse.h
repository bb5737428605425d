#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/args/options.h"

namespace pyrblur::cli {

// Stores each word through its option, or as an operand. Throws UsageError.
void parse(const Options& options, const std::vector<std::string>& words);

// The place of the first word that is neither an option nor an option's value, if one comes before "--".
std::optional<std::size_t> first_operand(const Options& options, const std::vector<std::string>& words);

}  // namespace pyrblur::cli
