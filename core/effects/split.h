#pragma once

#include "core/effects/layer.h"

namespace pyrblur {

struct SplitSettings {
  BlurSpec blur;
  bool edge_aware = false;
  double edge_stops = 1;  // variation well above this stays in an edge-aware base
};

// The smoothed log luminance: a blur, or a guided filter with that blur as its window.
Image base_stops(Backend& backend, const SplitSettings& settings, const LogLuminance& luminance);

// One channel: 2 to the power of base_stops().
Image base_layer(Backend& backend, const SplitSettings& settings, const LogLuminance& luminance);

// Every colour channel of `layers` divided by `base`. Alpha is unchanged.
void write_detail(ConstView image, std::span<const Layer> layers, ConstView base, RowSink& sink);

// Beyond the image itself, log_luminance() included.
std::size_t split_bytes(Backend& backend, const SplitSettings& settings, Shape shape);

}  // namespace pyrblur
