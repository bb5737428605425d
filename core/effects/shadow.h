#pragma once

#include <array>

#include "core/effects/layer.h"

namespace pyrblur {

struct ShadowSettings {
  PerAxis<double> sigma;
  PerAxis<int> offset;
  std::array<float, 3> colour{};  // linear
  float opacity = 0.6F;
};

// Puts a soft shadow of a layer's alpha under that layer, which must have alpha. Outside is transparent.
void shadow(Backend& backend, const ShadowSettings& settings, ConstView image, const Layer& layer,
            RowSink& sink);

// Beyond the image itself.
std::size_t shadow_bytes(Backend& backend, const ShadowSettings& settings, Shape shape);

}  // namespace pyrblur
