#pragma once

#include "core/effects/luminance.h"

namespace pyrblur {

// Brightens each pixel of a layer by its `gain` plus `stops`, both in stops, and fits it between 0 and 1
// without a change of hue. Writes the layer's colour channels, then its alpha if it has one.
void write_display_image(ConstView image, const Layer& layer, Image gain, float stops, float saturation,
                         RowSink& sink);

}  // namespace pyrblur
