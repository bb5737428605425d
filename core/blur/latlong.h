#pragma once

#include "core/blur/blur.h"

namespace pyrblur {

// Blurs an equirectangular map by the same angle everywhere, with the filter and method of `spec`.
Image blur_latlong(Backend& backend, const BlurSpec& spec, Image image);

}  // namespace pyrblur
