#pragma once

#include "core/effects/luminance.h"

namespace pyrblur {

struct SplitSettings {
  BlurSpec blur;
  bool edge_aware = false;
  double edge_stops = 1;  // variation well above this stays in an edge-aware base
  // Passes from detail to edge more slowly, and over a wider area. That leaves a faint halo, but shows fewer
  // outlines where the base is compressed.
  bool is_gentle = false;
};

// The smoothed log luminance: a blur, or a guided filter with that blur as its window.
Image base_stops(Backend& backend, const SplitSettings& settings, const LogLuminance& luminance);

// Beyond the image itself, log_luminance() included.
std::size_t split_bytes(Backend& backend, const SplitSettings& settings, Shape shape);

}  // namespace pyrblur
