#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/args/options.h"

namespace pyrblur::cli {

// Parses `words`, storing each value in its option's variable or among the operands. Returns the indices of
// the options that were given. Throws UsageError.
std::vector<std::size_t> parse(const Options& options, const std::vector<std::string>& words);

// Returns the index of the first word that is neither an option nor an option's value, if there is one before
// "--".
std::optional<std::size_t> first_operand(const Options& options, const std::vector<std::string>& words);

// Splits `words` at the option `name`, if it is present, and returns the option's value. The words before the
// option stay in `words`, and the words after its value move to `rest`. Throws UsageError if the value is
// missing.
std::optional<std::string> take_from(const Options& options, const std::string& name,
                                     std::vector<std::string>& words, std::vector<std::string>& rest);

}  // namespace pyrblur::cli
