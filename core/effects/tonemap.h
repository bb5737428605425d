#pragma once

#include "core/effects/exposure.h"

namespace pyrblur {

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
};

// Writes a display image: the layer's colour channels from 0 to 1, then its alpha if it has one. Returns the
// exposure that it used.
Exposure tonemap(Backend& backend, const ToneSettings& settings, ConstView image, const Layer& layer,
                 RowSink& sink);

// Beyond the image itself.
std::size_t tonemap_bytes(Backend& backend, const ToneSettings& settings, Shape shape);

}  // namespace pyrblur
