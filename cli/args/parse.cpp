#include "cli/args/parse.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "core/error.h"

namespace pyrblur::cli {
namespace {

bool looks_like_option(std::string_view word) { return word.size() > 1 && word[0] == '-'; }

[[noreturn]] void refuse_unknown(const Options& options, const std::string& word) {
  const std::string name = word.substr(0, word.find('='));
  // What other programs call the size of a blur.
  if (options.find("--sigma") != nullptr &&
      is_among(lower_case(name), "--radius -radius --blur -blur --size --strength --amount"))
    throw UsageError(
        fmt::format("unknown option {}; give the size with --sigma, which is a third of the distance that "
                    "the blur reaches",
                    name));
  std::vector<std::string> known;
  for (const Option& option : options.all()) known.push_back(option.long_name);
  const std::string meant = closest(lower_case(name), known);
  throw UsageError(fmt::format("unknown option {}; {}", name,
                               meant.empty()
                                   ? "see --help-all, or put -- before files whose names start with a dash"
                                   : "did you mean " + meant + "?"));
}

// CLI11 would let "--output=" take the next word, and has only cryptic words for the other two cases.
void check_values_are_there(const Options& options, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    if (word == "--") return;
    const std::size_t equals = word.find('=');
    const Option* const option = looks_like_option(word) ? options.find(word.substr(0, equals)) : nullptr;
    if (option == nullptr) continue;
    const bool has_equals = equals != std::string::npos;
    if (option->value_name.empty()) {
      if (has_equals) throw UsageError(option->long_name + " takes no value");
    } else if (has_equals ? equals + 1 == word.size() : &word == &words.back()) {
      throw UsageError(option->long_name + " needs a value");
    }
  }
}

void store_values(const Option& option, const std::vector<std::string>& values) {
  if (values.size() > 1 && !option.is_repeatable && !option.value_name.empty()) {
    throw UsageError(fmt::format("{} is given more than once", option.long_name));
  }
  try {
    for (const std::string& value : values) option.store(value);
  } catch (const UsageError& error) {
    const std::string_view cause = error.what();
    if (cause.starts_with(option.long_name)) throw;
    throw UsageError(fmt::format("{}: {}", option.long_name, cause));
  }
}

void store_operands(const Options& options, const std::vector<std::string>& words) {
  bool after_options = false;
  for (const std::string& word : words) {
    if (!after_options && word == "--") {
      after_options = true;
    } else if (!after_options && looks_like_option(word)) {
      refuse_unknown(options, word);
    } else if (options.operands() == nullptr) {
      throw UsageError(fmt::format("unexpected '{}': this command takes only options", word));
    } else {
      options.operands()->push_back(word);
    }
  }
}

// The place of the first word before "--" that is no option's value, and that `is_wanted`.
std::optional<std::size_t> find_word(const Options& options, const std::vector<std::string>& words,
                                     const std::function<bool(const std::string&)>& is_wanted) {
  const auto takes_value = [&](const std::string& name) {
    const Option* const option = options.find(name);
    return option != nullptr && !option->value_name.empty();
  };
  for (std::size_t i = 0; i < words.size() && words[i] != "--"; ++i) {
    const std::string& word = words[i];
    if (is_wanted(word)) return i;
    if (!looks_like_option(word)) continue;
    // In a run of short options such as -rs, the first that takes a value takes the rest of the word.
    std::size_t letter = 1;
    while (word[1] != '-' && letter < word.size() && !takes_value({'-', word[letter]})) ++letter;
    if (word[1] == '-' ? takes_value(word) : letter + 1 == word.size()) ++i;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::size_t> parse(const Options& options, const std::vector<std::string>& words) {
  check_values_are_there(options, words);
  CLI::App app;
  app.set_help_flag();
  // Operands come back as extras, because CLI11 would read a positional named "[a,b]" as a list.
  app.allow_extras();
  for (const Option& option : options.all()) {
    const std::string names = option.short_name + (option.short_name.empty() ? "" : ",") + option.long_name;
    if (option.value_name.empty()) {
      app.add_flag(names);
    } else {
      app.add_option(names)->type_name(option.value_name)->expected(1)->take_all();
    }
  }
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  store_operands(options, app.remaining());
  std::vector<std::size_t> given;
  for (std::size_t index = 0; index < options.all().size(); ++index) {
    const Option& option = options.all()[index];
    const std::vector<std::string>& values = app.get_option(option.long_name)->results();
    store_values(option, values);
    if (!values.empty()) given.push_back(index);
  }
  return given;
}

std::optional<std::size_t> first_operand(const Options& options, const std::vector<std::string>& words) {
  return find_word(options, words, [](const std::string& word) { return !looks_like_option(word); });
}

std::optional<std::string> take_from(const Options& options, const std::string& name,
                                     std::vector<std::string>& words, std::vector<std::string>& rest) {
  const auto place = find_word(
      options, words, [&](const std::string& word) { return word.substr(0, word.find('=')) == name; });
  if (!place || options.find(name) == nullptr) return std::nullopt;
  auto word = words.begin() + static_cast<std::ptrdiff_t>(*place);
  const bool is_joined = word->size() > name.size();
  if (!is_joined && ++word == words.end()) throw UsageError(name + " needs a value");
  std::string value = word->substr(is_joined ? name.size() + 1 : 0);
  rest.assign(word + 1, words.end());
  words.resize(*place);
  return value;
}

}  // namespace pyrblur::cli
