#pragma once

#include "core/ops/common/luminance.h"

// This file splits a picture's log luminance into a smooth base layer and the detail that remains.
namespace pyrblur {

struct SplitSettings {
  BlurSpec blur;
  bool edge_aware = false;
  // Variation of well over this many stops counts as an edge, and stays in an edge-aware base.
  double edge_stops = 1;
  // A gentle split passes from detail to edge more slowly, and over a wider area. That leaves a faint halo,
  // but shows fewer outlines where the base is compressed.
  bool is_gentle = false;
};

// Returns the base layer in stops. It is the log luminance after a blur or, if edge-aware, after a guided
// filter with that blur as its window.
Image base_stops(Backend& backend, const SplitSettings& settings, const LogLuminance& luminance);

// Returns the bytes needed beyond the image itself, including those for log_luminance().
std::size_t split_bytes(Backend& backend, const SplitSettings& settings, Shape shape);

}  // namespace pyrblur
