#include "core/ops/parameters.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.h"

namespace pyrblur::ops {

Parameter& Parameter::common() {
  is_common = true;
  return *this;
}

Parameter& Parameter::repeatable() {
  is_repeatable = true;
  return *this;
}

Parameter& Parameter::typed(Type value_type) {
  type = value_type;
  return *this;
}

Parameter& Parameter::suggest(std::vector<std::string> words) {
  suggestions = std::move(words);
  return *this;
}

Parameter& Parameters::custom(std::string_view names, std::string value_name, std::string help,
                              std::function<void(const std::string&)> store) {
  const auto spellings = split(names, ',');
  const Parameter::Type type = value_name.empty() ? Parameter::Type::flag : Parameter::Type::text;
  return parameters_.emplace_back(
      Parameter{.short_name = std::string(spellings.size() > 1 ? spellings.front() : ""),
                .long_name = std::string(spellings.back()),
                .value_name = std::move(value_name),
                .help = std::move(help),
                .group = group_,
                .store = std::move(store),
                .type = type});
}

Parameter& Parameters::flag(std::string_view names, std::string help, bool& target) {
  return custom(names, "", std::move(help), [&target](const std::string&) { target = true; });
}

Parameter& Parameters::text(std::string_view names, std::string value_name, std::string help,
                            std::string& target) {
  return custom(names, std::move(value_name), std::move(help), [&target](const std::string& value) {
    if (value.empty()) throw UsageError("the value is empty");
    target = value;
  });
}

Parameter& Parameters::length(std::string_view names, std::string value_name, std::string help,
                              std::optional<Length>& target) {
  const auto store = [&target](const std::string& value) { target = parse_length(value); };
  return custom(names, std::move(value_name), std::move(help), store).typed(Parameter::Type::length);
}

Parameter& Parameters::size(std::string_view names, std::string value_name, std::string help, Size::Kind kind,
                            SizeList& target) {
  Parameter& parameter =
      custom(names, std::move(value_name), std::move(help), [kind, &target](const std::string& value) {
        if (!target.sizes.empty() && target.sizes.front().kind != kind)
          throw UsageError("give only one kind of size: --sigma, --width or --levels");
        target.sizes.push_back(parse_size(value, kind));
        target.texts.emplace_back(trim(value));
      });
  parameter.sizes = &target;
  return parameter.typed(kind == Size::Kind::levels ? Parameter::Type::levels : Parameter::Type::size)
      .repeatable();
}

Parameter& Parameters::image(std::string_view names, std::string value_name, std::string help,
                             ImageArgument& target) {
  Parameter& parameter = text(names, std::move(value_name), std::move(help), target.text);
  parameter.image = &target;
  return parameter.typed(Parameter::Type::image);
}

Parameter& Parameters::output(std::string_view names, std::string help, std::string& target) {
  Parameter& parameter = text(names, "OUTPUT", std::move(help), target);
  parameter.output = &target;
  return parameter.typed(Parameter::Type::output);
}

const Parameter* Parameters::find(std::string_view name) const {
  const auto found = std::find_if(parameters_.begin(), parameters_.end(), [&](const Parameter& parameter) {
    return parameter.short_name == name || parameter.long_name == name;
  });
  return found == parameters_.end() ? nullptr : &*found;
}

std::size_t Parameters::index_of(std::string_view value, const std::vector<std::string>& words) {
  const auto found = std::find(words.begin(), words.end(), lower_case(value));
  if (found == words.end()) throw UsageError(fmt::format("'{}' is not one of {}", value, join(words, ", ")));
  return found - words.begin();
}

Parameter& Parameters::ranged(Parameter& parameter, std::optional<double> default_value, double least,
                              double most) {
  parameter.range = {least, most};
  // A target may start outside its range, to mean that the parameter was not given.
  if (default_value >= least && default_value <= most)
    set_default(parameter, fmt::format("{:g}", *default_value));
  return parameter;
}

void Parameters::set_default(Parameter& parameter, const std::string& text) {
  parameter.default_value = text;
  parameter.help = replace_all(parameter.help, "{}", text);
}

}  // namespace pyrblur::ops
