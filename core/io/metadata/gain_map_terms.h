#pragma once

#include "core/io/codecs/description.h"

namespace pyrblur::io {

// From the XMP of a gain map's own picture. Nothing if it is not one.
std::optional<GainMap> gain_map_from_xmp(const Bytes& xmp);
// From the block that ISO 21496-1 defines. Nothing for the stub with which the main picture announces it.
std::optional<GainMap> gain_map_from_iso(std::string_view block);

}  // namespace pyrblur::io
