#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace pyrblur::ops {

struct Colour {
  std::array<float, 3> linear{};
  std::optional<float> alpha;
};

// Parses an sRGB colour: a basic name, #rgb, #rrggbb, #rrggbbaa, or R,G,B[,A] from 0 to 1. Throws UsageError.
Colour parse_colour(std::string_view text);

}  // namespace pyrblur::ops
