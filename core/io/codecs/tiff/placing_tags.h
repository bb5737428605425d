#pragma once

#include "core/io/metadata/tiff_directory.h"

namespace pyrblur::io {

// Makes the tags that say where the pixels lie, on paper or on the Earth, true of a picture that was resized
// or given a larger canvas. Those that cannot be are removed.
void follow_placement(std::map<int, TiffField>& fields, const Placement& placement);

}  // namespace pyrblur::io
