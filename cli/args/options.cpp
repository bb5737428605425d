#include "cli/args/options.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.h"

namespace pyrblur::cli {

Option& Option::common() {
  is_common = true;
  return *this;
}

Option& Option::repeatable() {
  is_repeatable = true;
  return *this;
}

Option& Option::path() {
  takes_path = true;
  return *this;
}

Option& Option::suggest(std::vector<std::string> words) {
  suggestions = std::move(words);
  return *this;
}

Option& Options::custom(std::string_view names, std::string value_name, std::string help,
                        std::function<void(const std::string&)> store) {
  const auto spellings = split(names, ',');
  return options_.emplace_back(
      Option{.short_name = std::string(spellings.size() > 1 ? spellings.front() : ""),
             .long_name = std::string(spellings.back()),
             .value_name = std::move(value_name),
             .help = std::move(help),
             .group = group_,
             .store = std::move(store)});
}

Option& Options::flag(std::string_view names, std::string help, bool& target) {
  return custom(names, "", std::move(help), [&target](const std::string&) { target = true; });
}

Option& Options::text(std::string_view names, std::string value_name, std::string help, std::string& target) {
  return custom(names, std::move(value_name), std::move(help), [&target](const std::string& value) {
    if (value.empty()) throw UsageError("the value is empty");
    target = value;
  });
}

const Option* Options::find(std::string_view name) const {
  const auto found = std::find_if(options_.begin(), options_.end(), [&](const Option& option) {
    return option.short_name == name || option.long_name == name;
  });
  return found == options_.end() ? nullptr : &*found;
}

std::size_t Options::index_of(std::string_view value, const std::vector<std::string>& words) {
  const auto found = std::find(words.begin(), words.end(), lower_case(value));
  if (found == words.end()) throw UsageError(fmt::format("'{}' is not one of {}", value, join(words, ", ")));
  return found - words.begin();
}

}  // namespace pyrblur::cli
