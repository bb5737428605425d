#pragma once

#include <cmath>

#include "core/ops/common/luminance.h"

// A tone operator compresses a scene's range of brightness by giving each pixel a gain of its own.
namespace pyrblur {

inline constexpr double kMiddleGrey = 0.18;

enum class ToneOperator {
  laplacian,    // local Laplacian filtering
  base_detail,  // compresses the edge-aware base
  reinhard,     // Reinhard's local photographic operator
};

// A Look holds the settings that bring a scene's brightness to the display. `black` and `white` are in the
// display's linear light, where middle grey is 0.18.
struct Look {
  double key = kMiddleGrey;  // the scene's luminance that becomes middle grey
  double compression = 0.5;  // 0 keeps the contrast between large areas, and 1 removes it
  double detail = 1;         // scales local contrast
  double black = 0;          // shadows deepen below this
  double white = INFINITY;   // highlights roll off to reach white at this
};

inline constexpr double kMostWhite = 1e6;

// Returns the stops by which each pixel is brightened for the display, `exposure` included.
Image tone_gain(Backend& backend, ToneOperator method, const Look& look, double exposure,
                LogLuminance luminance);

// Returns the bytes needed beyond the image itself, including those for log_luminance().
std::size_t tone_gain_bytes(Backend& backend, ToneOperator method, Shape shape);

}  // namespace pyrblur
