#include "core/ops/colour_value.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <vector>

#include "core/error.h"
#include "core/image/curve.h"
#include "core/text.h"

namespace pyrblur::ops {
namespace {

constexpr std::pair<std::string_view, std::string_view> kNames[] = {
    {"black", "000"},    {"white", "fff"}, {"grey", "808080"}, {"gray", "808080"}, {"red", "f00"},
    {"green", "008000"}, {"blue", "00f"},  {"yellow", "ff0"},  {"cyan", "0ff"},    {"magenta", "f0f"}};

// Empty if the text is not of this form.
std::vector<double> from_hex(std::string_view digits) {
  const std::size_t width = digits.size() <= 4 ? 1 : 2;
  if (digits.size() % width != 0) return {};
  std::vector<double> values;
  for (; !digits.empty(); digits.remove_prefix(width)) {
    unsigned value = 0;
    if (std::from_chars(digits.data(), digits.data() + width, value, 16).ptr != digits.data() + width)
      return {};
    values.push_back(value / (width == 1 ? 15.0 : 255.0));
  }
  return values;
}

std::vector<double> components(std::string_view text) {
  for (const auto& [name, digits] : kNames) {
    if (name == lower_case(text)) return from_hex(digits);
  }
  if (text.find(',') == std::string_view::npos) return from_hex(text.substr(text.starts_with('#') ? 1 : 0));
  std::vector<double> values;
  for (const std::string_view word : split(text, ',')) values.push_back(to_real(trim(word)).value_or(-1));
  return values;
}

}  // namespace

Colour parse_colour(std::string_view text) {
  const std::vector<double> values = components(text);
  if (values.size() < 3 || values.size() > 4 ||
      std::any_of(values.begin(), values.end(), [](double value) { return value < 0 || value > 1; })) {
    throw UsageError(
        fmt::format("'{}' is not a colour such as black, '#203040' or 0.1,0.2,0.3 (each from 0 to 1)", text));
  }
  Colour colour;
  for (std::size_t c = 0; c < 3; ++c)
    colour.linear[c] = static_cast<float>(Curve::srgb().to_linear(values[c]));
  if (values.size() == 4) colour.alpha = static_cast<float>(values[3]);
  return colour;
}

}  // namespace pyrblur::ops
