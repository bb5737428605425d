#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/text.h"

namespace pyrblur::cli {

struct Option {
  std::string short_name;  // "-s", or empty
  std::string long_name;   // "--sigma"
  std::string value_name;  // empty for a flag
  std::string help;
  std::string group;
  // Called for each use. A UsageError gets the option's name put in front.
  std::function<void(const std::string&)> store;
  std::vector<std::string> suggestions;
  bool is_common = false;
  bool is_repeatable = false;
  bool takes_path = false;

  // Shown by --help as well as by --help-all.
  Option& common();
  // Giving any other option twice is a usage error.
  Option& repeatable();
  // What a shell completes the value from. --help-all and the manual list the words too.
  Option& path();
  Option& suggest(std::vector<std::string> words);
};

// A command's options as plain data, from which the parser, the help, the manual page and the shell
// completions are all made. `names` is "-s,--sigma" or "--sigma". Targets keep their value unless the option
// is given, and may be std::optional.
class Options {
 public:
  // The heading for the options declared from here on.
  void group(std::string title) { group_ = std::move(title); }

  Option& custom(std::string_view names, std::string value_name, std::string help,
                 std::function<void(const std::string&)> store);
  Option& flag(std::string_view names, std::string help, bool& target);
  // Refuses an empty value, which is most often an unset shell variable.
  Option& text(std::string_view names, std::string value_name, std::string help, std::string& target);

  template <class Target>
  Option& real(std::string_view names, const std::string& value_name, const std::string& help, Target& target,
               double least, double most) {
    return custom(names, value_name, help, [=, &target](const std::string& value) {
      target = static_cast<typename Plain<Target>::Type>(parse_real(value, least, most));
    });
  }

  template <class Target>
  Option& integer(std::string_view names, const std::string& value_name, const std::string& help,
                  Target& target, int least, int most) {
    return custom(names, value_name, help, [=, &target](const std::string& value) {
      target = static_cast<int>(parse_integer(value, least, most));
    });
  }

  template <class Target>
  Option& choice(std::string_view names, const std::string& value_name, const std::string& help,
                 Target& target,
                 const std::vector<std::pair<std::string, std::type_identity_t<Target>>>& choices) {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& entry : choices) words.push_back(entry.first);
    return custom(names, value_name, help,
                  [=, &target](const std::string& value) { target = choices[index_of(value, words)].second; })
        .suggest(words);
  }

  // Where the words that are not options go. Without this, they are a usage error.
  void operands(std::vector<std::string>& target) { operands_ = &target; }

  const std::deque<Option>& all() const { return options_; }
  const Option* find(std::string_view name) const;
  std::vector<std::string>* operands() const { return operands_; }

  // The place of `value` among `words`. Throws UsageError that lists them.
  static std::size_t index_of(std::string_view value, const std::vector<std::string>& words);

 private:
  template <class T>
  struct Plain {
    using Type = T;
  };
  template <class T>
  struct Plain<std::optional<T>> : Plain<T> {};

  std::deque<Option> options_;
  std::string group_ = "Options";
  std::vector<std::string>* operands_ = nullptr;
};

}  // namespace pyrblur::cli
