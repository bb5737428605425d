#pragma once

#include <array>

#include "core/effects/layer.h"

namespace pyrblur {

// The glow is the mean of blurs of these multiples of its sigma.
inline constexpr std::array<double, 3> kGlowScales{1, 2, 4};

struct GlowSettings {
  PerAxis<double> sigma;
  PerAxis<Edge> edge;
  double threshold = 1;    // a colour glows from here, and in full from twice as much
  double strength = 0.25;  // the share of its light that it adds
};

// The image plus the glow of each layer. Alpha grows where the glow lights a transparent area.
void glow(Backend& backend, const GlowSettings& settings, ConstView image, std::span<const Layer> layers,
          RowSink& sink);

// Beyond the image itself.
std::size_t glow_bytes(Backend& backend, const GlowSettings& settings, Shape shape);

}  // namespace pyrblur
