#pragma once

#include <optional>

#include "core/effects/luminance.h"

namespace pyrblur {

inline constexpr double kMiddleGrey = 0.18;

// How a scene's large-scale brightness is brought to the display.
struct Exposure {
  double key = kMiddleGrey;  // the luminance that becomes middle grey
  double compression = 0.5;  // 0 keeps the contrast between large areas, and 1 removes it
};

// Meters a scene as a camera would. Black and transparent pixels do not count. With `compression` given, only
// the key is chosen. `local_stops` is what the operator gives back to a highlight at full compression.
Exposure meter(const LogLuminance& luminance, std::optional<double> compression, double local_stops);

}  // namespace pyrblur
