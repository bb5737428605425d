#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/args/options.h"

namespace pyrblur::cli {

// Stores each word through its option, or as an operand. Returns the indices of the options that were given.
// Throws UsageError.
std::vector<std::size_t> parse(const Options& options, const std::vector<std::string>& words);

// The place of the first word that is neither an option nor an option's value, if one comes before "--".
std::optional<std::size_t> first_operand(const Options& options, const std::vector<std::string>& words);

// If the option `name` is among `words`, cuts them there, puts what follows its value in `rest`, and returns
// that value. Throws UsageError if it has none.
std::optional<std::string> take_from(const Options& options, const std::string& name,
                                     std::vector<std::string>& words, std::vector<std::string>& rest);

}  // namespace pyrblur::cli
