#pragma once

#include "core/effects/exposure.h"
#include "core/ops/operation.h"

namespace pyrblur::ops {

enum class ToneOperator {
  laplacian,    // local Laplacian filtering
  base_detail,  // compresses the edge-aware base
  reinhard,     // Reinhard's local photographic operator
};

struct ToneSettings {
  ToneOperator tone_operator = ToneOperator::laplacian;
  double stops = 0;                   // brightens the result
  std::optional<double> compression;  // see Exposure
  std::optional<double> key;          // if given, nothing is metered, so frames cannot flicker
  double detail = 1;
  double saturation = 1;
  Primaries primaries = kSrgbPrimaries;         // of the display
  std::function<void(const Exposure&)> report;  // is told what was used
};

// Makes a display picture of the main layer, over the display window: its colour from 0 to 1, and its alpha.
Operation tonemap(const ToneSettings& settings);

// The same by a function from light with `primaries` to the values that a display takes.
Operation show_through(const RgbFunction& view, const Primaries& primaries, double stops);

}  // namespace pyrblur::ops
