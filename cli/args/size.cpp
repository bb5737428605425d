#include "cli/args/size.h"

#include <fmt/core.h>

#include <array>

#include "cli/args/options.h"
#include "core/blur/blur.h"
#include "core/error.h"

namespace pyrblur::cli {
namespace {

// 2 sqrt(2 ln 2)
constexpr double kWidthPerSigma = 2.3548200450309493;

Edge parse_one_edge(std::string_view text) {
  constexpr std::array kEdges{Edge::mirror, Edge::clamp, Edge::wrap, Edge::zero};
  return kEdges.at(Options::index_of(text, {"mirror", "clamp", "wrap", "zero"}));
}

}  // namespace

PerAxis<double> Size::resolve(int shorter_side) const {
  const auto along = [&](double value, bool percent) {
    if (percent) value *= shorter_side / 100.0;
    return kind == Kind::width ? value / kWidthPerSigma : value;
  };
  return {along(amount.x, is_percent.x), along(amount.y, is_percent.y)};
}

Size parse_size(std::string_view text, Size::Kind kind) {
  const std::string lower = replace_all(lower_case(trim(text)), "px", "");
  const auto axes = split(lower, 'x');
  // The text goes into file names as it is.
  const bool has_space = lower.find_first_of(" \t\r\n") != std::string::npos;
  if (axes.size() > 2 || axes.front().empty() || axes.back().empty() || has_space) {
    throw UsageError(fmt::format("'{}' is not a size such as {}", text,
                                 kind == Size::Kind::levels ? "4.5 or 3x1" : "8, 8x2 or 1.5%"));
  }
  const PerAxis<bool> is_percent{axes.front().ends_with('%') || axes.back().ends_with('%'),
                                 axes.back().ends_with('%')};
  if (kind == Size::Kind::levels && is_percent.x) {
    throw UsageError("levels cannot be a percentage; use --sigma or --width for that");
  }
  const double most = kind == Size::Kind::levels ? kMaxLevels : kMaxSigma;
  const auto amount = [&](std::string_view axis) {
    if (axis.ends_with('%')) axis.remove_suffix(1);
    return parse_real(axis, 0, most);
  };
  return {kind, {amount(axes.front()), amount(axes.back())}, is_percent, std::string(trim(text))};
}

EdgeRule parse_edge(std::string_view text) {
  if (lower_case(text) == "latlong") return {.latlong = true};
  const auto axes = split(text, ':');
  try {
    if (axes.size() > 2) throw UsageError(fmt::format("'{}' names more than two axes", text));
    return {.edge = {parse_one_edge(axes.front()), parse_one_edge(axes.back())}};
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("{}; give one rule, a pair such as wrap:clamp, or latlong", error.what()));
  }
}

}  // namespace pyrblur::cli
