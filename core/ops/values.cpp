#include "core/ops/values.h"

#include <fmt/format.h>

#include <array>

#include "core/error.h"
#include "core/ops/blur/blur.h"
#include "core/ops/parameters.h"

namespace pyrblur::ops {
namespace {

std::string plain(std::string_view text) { return replace_all(lower_case(trim(text)), "px", ""); }

Length parse_length_within(std::string_view text, double least, double most) {
  const bool is_percent = text.ends_with('%');
  return {parse_real(text.substr(0, text.size() - (is_percent ? 1 : 0)), least, most), is_percent};
}

Edge parse_one_edge(std::string_view text) {
  constexpr std::array kEdges{Edge::mirror, Edge::clamp, Edge::wrap, Edge::zero};
  return kEdges.at(Parameters::index_of(text, {"mirror", "clamp", "wrap", "zero"}));
}

}  // namespace

Size parse_size(std::string_view text, Size::Kind kind) {
  const std::string lower = plain(text);
  const auto axes = split(lower, 'x');
  // The text goes into file names as it is.
  const bool has_space = lower.find_first_of(" \t\r\n") != std::string::npos;
  if (axes.size() > 2 || axes.front().empty() || axes.back().empty() || has_space) {
    throw UsageError(fmt::format("'{}' is not a size such as {}", text,
                                 kind == Size::Kind::levels ? "4.5 or 3x1" : "8, 8x2 or 1.5%"));
  }
  const double most = kind == Size::Kind::levels ? kMaxLevels : kMaxSigma;
  if (kind == Size::Kind::levels && lower.find('%') != std::string::npos)
    throw UsageError("levels cannot be a percentage; use --sigma or --width for that");
  Size size{{parse_length_within(axes.front(), 0, most), parse_length_within(axes.back(), 0, most)}, kind};
  size.length.x.is_percent |= size.length.y.is_percent;
  return size;
}

Length parse_length(std::string_view text) { return parse_length_within(plain(text), 0, kMaxSigma); }

Region parse_region(std::string_view text) {
  const std::string lower = plain(text);
  const std::string_view rest = lower;
  const std::size_t cross = rest.find('x');
  const std::size_t x = rest.find_first_of("+-", 1);
  const std::size_t y = x == rest.npos ? x : rest.find_first_of("+-", x + 2);
  try {
    if (cross >= x || y == rest.npos) throw UsageError("it lacks a part");
    const auto side = [](std::string_view part) {
      const Length length = parse_length_within(part, 0, kMaxSide);
      if (length.amount == 0) throw UsageError("it has no area");
      return length;
    };
    const auto place = [](std::string_view part) {
      return parse_length_within(part.substr(part.starts_with('+') ? 1 : 0), -kMaxSide, kMaxSide);
    };
    return {side(rest.substr(0, cross)), side(rest.substr(cross + 1, x - cross - 1)),
            place(rest.substr(x, y - x)), place(rest.substr(y)), std::string(trim(text))};
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("'{}' is not WxH+X+Y, such as 240x80+1010+1400: {}", text, error.what()));
  }
}

Dimensions parse_dimensions(std::string_view text) {
  const std::string lower = plain(text);
  const auto sides = split(lower, 'x');
  try {
    if (sides.size() == 1 && lower.ends_with('%'))
      return {.percent = parse_length_within(lower, 1e-4, 1e6).amount};
    if (sides.size() != 2 || lower == "x")
      throw UsageError("a width has an x after it, and a height before it");
    const auto pixels = [](std::string_view side) {
      return side.empty() ? 0 : static_cast<int>(parse_integer(side, 1, kMaxSide));
    };
    return {pixels(sides[0]), pixels(sides[1])};
  } catch (const UsageError& error) {
    throw UsageError(
        fmt::format("'{}' is not a size such as 800x600, 800x, x600 or 50%: {}", text, error.what()));
  }
}

EdgeRule parse_edge(std::string_view text) {
  if (lower_case(text) == "latlong") return {.sphere = Sphere::latlong};
  if (lower_case(text) == "cube") return {.sphere = Sphere::cube};
  const auto axes = split(text, ':');
  try {
    if (axes.size() > 2) throw UsageError(fmt::format("'{}' names more than two axes", text));
    return {.edge = {parse_one_edge(axes.front()), parse_one_edge(axes.back())}};
  } catch (const UsageError& error) {
    throw UsageError(
        fmt::format("{}; give one rule, a pair such as wrap:clamp, latlong or cube", error.what()));
  }
}

}  // namespace pyrblur::ops
