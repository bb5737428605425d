#pragma once

#include "core/ops/operation.h"
#include "core/ops/tone/metering.h"

namespace pyrblur::ops {

struct ToneSettings {
  ToneOperator tone_operator = ToneOperator::laplacian;
  double stops = 0;  // brightens the result
  LookChoice look;
  double saturation = 1;
  Primaries primaries = kSrgbPrimaries;  // of the display
  // If set, it is told each picture's look, and the picture is left black.
  std::function<void(const Look&)> survey;
  // Is told the look that was used.
  std::function<void(const Look&)> report;
};

// Makes a display picture of the main layer, over the display window: its colour from 0 to 1, and its alpha.
Operation tonemap(const ToneSettings& settings);

// The same by a function from light with `primaries` to the values that a display takes.
Operation show_through(const RgbFunction& view, const Primaries& primaries, double stops);

}  // namespace pyrblur::ops
