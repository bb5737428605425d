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
  std::function<void(const Exposure&)> report;  // is told what was used
};

// Makes a display picture of the main layer, over the display window: its colour from 0 to 1, and its alpha.
Operation tonemap(const ToneSettings& settings);

}  // namespace pyrblur::ops
