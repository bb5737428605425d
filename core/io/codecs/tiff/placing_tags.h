#pragma once

#include "core/io/metadata/tiff_directory.h"

namespace pyrblur::io {

// Updates the tags that position the pixels, on paper or on the Earth (GeoTIFF), for a picture that was
// resized or given a larger canvas. Tags that cannot be updated are removed.
void follow_placement(std::map<int, TiffField>& fields, const Placement& placement);

}  // namespace pyrblur::io
