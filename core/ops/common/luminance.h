#pragma once

#include <span>
#include <vector>

#include "core/image/picture.h"
#include "core/ops/blur/blur.h"

// These functions measure a layer's luminance, in linear light or in stops (its base-2 logarithm).
namespace pyrblur {

// Writes the luminance of `count` pixels. Unless the layer has three colour channels, that is the mean of its
// channels.
void luminance_row(const float* pixels, int count, int channels, const Layer& layer, float* luminance);

// LogLuminance holds a layer's brightness in stops, and how much each pixel counts.
struct LogLuminance {
  Image stops;    // log2 of the luminance of the unpremultiplied colour
  Image weights;  // the alpha, or empty if the layer is opaque
  // `stops` never falls below this floor, so that black and negative pixels have a logarithm. The floor is
  // lower in a picture that is dim throughout.
  float darkest = -24;

  // Returns whether a pixel is neither black nor transparent.
  bool is_seen(int x, int y) const {
    return (weights.empty() || weights.row(y)[x] > 0.01F) && stops.row(y)[x] > darkest + 0.01F;
  }
};
LogLuminance log_luminance(ConstView image, const Layer& layer);

// These two functions work in place, in vector code. The values for log2_row() must be positive.
void log2_row(std::span<float> values);
void exp2_row(std::span<float> values);

// Returns the most bytes that a backend needs for one blur, reduction or expansion of an image in memory.
std::size_t backend_bytes(Backend& backend, Shape shape);

}  // namespace pyrblur
