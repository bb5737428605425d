#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/ops/values.h"
#include "core/text.h"

// Parameters as data. An operation lists its parameters once, and the command line's parser, the help, the
// manual page, the completions, the library and the property tests all work from that list.
namespace pyrblur::ops {

// A parameter that names another picture, such as a mask. The front end opens that picture for each job.
struct ImageArgument {
  std::string text;               // This is empty if the parameter was not given.
  bool may_name_channel = false;  // If the text names no file, it names a channel of the input.
  std::optional<int> index;       // The front end sets this to the picture's place in Job::images.
};

// A size parameter may be given several times, and the run then writes one output for each size.
struct SizeList {
  std::vector<Size> sizes;
  std::vector<std::string> texts;  // The sizes go into the names of the outputs as they were typed.
};

struct Parameter {
  enum class Type {
    flag,
    real,
    integer,
    choice,
    text,
    length,
    size,
    levels,
    dimensions,
    edge,
    region,
    offset,
    colour,
    image,
    output,
    path
  };

  std::string short_name;  // This is "-s", for example, or empty.
  std::string long_name;   // This is "--sigma", for example.
  std::string value_name;  // This stands for the value in the help. A flag has none.
  std::string help;
  std::string group;
  // Parses the text of a value and stores it. Throws UsageError.
  std::function<void(const std::string&)> store;

  Type type = Type::text;
  std::optional<std::pair<double, double>> range;  // A number has a least and a greatest value.
  std::optional<std::string> default_value;
  std::vector<std::string> suggestions;  // A shell completes these words, and the full help lists them.
  bool is_common = false;                // The short help shows this parameter.
  bool is_repeatable = false;            // Giving any other parameter twice is an error.

  // A parameter of the type image, size or output points to where its value is stored.
  ImageArgument* image = nullptr;
  const SizeList* sizes = nullptr;
  const std::string* output = nullptr;

  bool takes_path() const { return type == Type::image || type == Type::output || type == Type::path; }

  // These set the members above, and can be chained.
  Parameter& common();
  Parameter& repeatable();
  Parameter& typed(Type value_type);
  Parameter& path() { return typed(Type::path); }
  Parameter& suggest(std::vector<std::string> words);
};

// A list of parameters. Each function adds one, which stores its value in `target`.
//
// `names` is "-s,--sigma" or "--sigma". The value that a target has beforehand is the default, and "{}" in
// the help of a number or a choice stands for it. A target that has no default is a std::optional.
class Parameters {
 public:
  // Sets the heading under which the help shows the parameters that follow.
  void group(std::string title) { group_ = std::move(title); }

  Parameter& custom(std::string_view names, std::string value_name, std::string help,
                    std::function<void(const std::string&)> store);
  Parameter& flag(std::string_view names, std::string help, bool& target);
  // Empty text is refused, because it most often comes from a shell variable that is not set.
  Parameter& text(std::string_view names, std::string value_name, std::string help, std::string& target);
  Parameter& length(std::string_view names, std::string value_name, std::string help,
                    std::optional<Length>& target);
  Parameter& size(std::string_view names, std::string value_name, std::string help, Size::Kind kind,
                  SizeList& target);
  Parameter& image(std::string_view names, std::string value_name, std::string help, ImageArgument& target);
  // An operation with several results names a place for each, in the order of the results.
  Parameter& output(std::string_view names, std::string help, std::string& target);

  template <class Target>
  Parameter& real(std::string_view names, const std::string& value_name, const std::string& help,
                  Target& target, double least, double most) {
    const auto store = [=, &target](const std::string& value) { target = parse_real(value, least, most); };
    return ranged(custom(names, value_name, help, store).typed(Parameter::Type::real), target, least, most);
  }

  template <class Target>
  Parameter& integer(std::string_view names, const std::string& value_name, const std::string& help,
                     Target& target, int least, int most) {
    const auto store = [=, &target](const std::string& value) {
      target = static_cast<int>(parse_integer(value, least, most));
    };
    return ranged(custom(names, value_name, help, store).typed(Parameter::Type::integer), target, least,
                  most);
  }

  template <class Target>
  Parameter& choice(std::string_view names, const std::string& value_name, const std::string& help,
                    Target& target,
                    const std::vector<std::pair<std::string, std::type_identity_t<Target>>>& choices) {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& entry : choices) words.push_back(entry.first);
    const auto store = [=, &target](const std::string& value) {
      target = choices[index_of(value, words)].second;
    };
    Parameter& parameter =
        custom(names, value_name, help, store).typed(Parameter::Type::choice).suggest(words);
    for (const auto& [word, value] : choices) {
      if (value == target && !parameter.default_value) set_default(parameter, word);
    }
    return parameter;
  }

  // Adds the parameters of another list, which go on storing their values in the same places.
  void append(const Parameters& others) {
    parameters_.insert(parameters_.end(), others.all().begin(), others.all().end());
  }

  const std::deque<Parameter>& all() const { return parameters_; }
  // Finds a parameter by either of its names. Returns null if there is none.
  const Parameter* find(std::string_view name) const;

  // Returns the place of `value` among `words`, in any letter case. Throws UsageError that lists the words.
  static std::size_t index_of(std::string_view value, const std::vector<std::string>& words);

 private:
  static Parameter& ranged(Parameter& parameter, std::optional<double> default_value, double least,
                           double most);
  static void set_default(Parameter& parameter, const std::string& text);

  std::deque<Parameter> parameters_;
  std::string group_ = "Options";
};

}  // namespace pyrblur::ops
