#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace pyrblur::cli {

// A JSON value to print, which spares its users the JSON library's header:
//
//   print_json(Json::Object{{"sigma", 2.5}, {"weights", Json::array(weights)}});
struct Json {
  using Array = std::vector<Json>;
  using Object = std::vector<std::pair<std::string, Json>>;  // The members keep their order.

  Json() = default;  // The default value is null.
  Json(bool flag) : value(flag) {}
  Json(std::integral auto number) : value(static_cast<std::int64_t>(number)) {}
  Json(double number) : value(number) {}
  Json(const char* text) : value(std::string(text)) {}
  Json(std::string text) : value(std::move(text)) {}
  Json(Array items) : value(std::move(items)) {}
  Json(Object members) : value(std::move(members)) {}
  static Json array(const auto& items) { return Array(items.begin(), items.end()); }

  std::variant<std::nullptr_t, bool, std::int64_t, double, std::string, Array, Object> value;
};

// Returns the value as one line of text. Bytes that are not UTF-8 become U+FFFD.
std::string json_line(const Json& json);
void print_json(const Json& json);

}  // namespace pyrblur::cli
