#pragma once

#include "core/backend.h"

namespace pyrblur {

// The dodging and burning of Reinhard, Stark, Shirley and Ferwerda, "Photographic Tone Reproduction for
// Digital Images" (2002). It takes stops from middle grey, and returns each pixel's gain in stops.
Image photographic_gain(Backend& backend, float compression, float detail, const Image& stops);

}  // namespace pyrblur
