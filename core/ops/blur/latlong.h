#pragma once

#include "core/ops/blur/blur.h"

namespace pyrblur {

// Returns the work that blurs an equirectangular (latitude-longitude) map by the same angle everywhere, with
// the filter and method of `spec`.
Work latlong_work(Backend& backend, const BlurSpec& spec, Shape shape);

}  // namespace pyrblur
