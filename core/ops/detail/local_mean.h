#pragma once

#include <span>

#include "core/image/picture.h"

namespace pyrblur {

// Gives `count` blurred pixels the alpha of the sharp ones, and keeps their colour. A sharp pixel is then
// compared with the mean of what is visible around it, so the rim of a cut-out does not count as an edge.
inline void weigh_means_by_alpha(const float* sharp, float* blurred, int count, int channels,
                                 std::span<const Layer> layers) {
  const std::ptrdiff_t samples = 1L * count * channels;
  for (const Layer& layer : layers) {
    for (std::ptrdiff_t at = 0; layer.alpha >= 0 && at < samples; at += channels) {
      const float own = sharp[at + layer.alpha];
      const float around = blurred[at + layer.alpha];
      // Light with no alpha, such as a flame, is compared as it is.
      const float scale = around > 1e-12F ? own / around : 1;
      for (const int channel : layer.colour) blurred[at + channel] *= scale;
    }
  }
  // Alpha is replaced last, because layers can share an alpha channel.
  for (const Layer& layer : layers) {
    for (std::ptrdiff_t at = layer.alpha; layer.alpha >= 0 && at < samples; at += channels)
      blurred[at] = sharp[at];
  }
}

}  // namespace pyrblur
