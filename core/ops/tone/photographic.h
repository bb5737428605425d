#pragma once

#include "core/engine/backend.h"

namespace pyrblur {

// Applies the dodging and burning of Reinhard, Stark, Shirley and Ferwerda, "Photographic Tone Reproduction
// for Digital Images" (2002). `stops` is relative to middle grey. Returns each pixel's gain in stops.
Image photographic_gain(Backend& backend, float compression, float detail, const Image& stops);

}  // namespace pyrblur
