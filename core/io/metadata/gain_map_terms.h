#pragma once

#include "core/io/metadata/description.h"

namespace pyrblur::io {

// Reads a gain map's parameters from the XMP of the gain map image. Returns nothing if the XMP is not that of
// a gain map.
std::optional<GainMap> gain_map_from_xmp(const Bytes& xmp);
// Reads a gain map's parameters from the block that ISO 21496-1 defines. Returns nothing for the stub block
// with which the main image announces its gain map.
std::optional<GainMap> gain_map_from_iso(std::string_view block);

}  // namespace pyrblur::io
