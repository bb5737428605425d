#pragma once

#include <span>
#include <vector>

#include "core/blur/blur.h"
#include "core/image/picture.h"

namespace pyrblur {

// The layer's luminance for three colour channels, and the mean for any other number.
void luminance_row(const float* pixels, int count, int channels, const Layer& layer, float* luminance);

// A layer's brightness in stops, and how much each pixel counts.
struct LogLuminance {
  Image stops;    // log2 of the luminance of the colour itself, not multiplied by alpha
  Image weights;  // alpha; empty if the layer is opaque
  // What `stops` does not fall below, so that black and negative pixels have a logarithm. It is lower in a
  // picture that is dim throughout.
  float darkest = -24;

  // Neither black nor transparent.
  bool is_seen(int x, int y) const {
    return (weights.empty() || weights.row(y)[x] > 0.01F) && stops.row(y)[x] > darkest + 0.01F;
  }
};
LogLuminance log_luminance(ConstView image, const Layer& layer);

// In place, in vector code. log2_row() takes positive values.
void log2_row(std::span<float> values);
void exp2_row(std::span<float> values);

// The most that a backend needs for one blur, reduction or expansion of an image in memory.
std::size_t backend_bytes(Backend& backend, Shape shape);

}  // namespace pyrblur
