#pragma once

#include <functional>

#include "core/io/codecs/tiff/tiff.h"

namespace pyrblur::io {

// Converts a row of unpacked samples to the part's channels, in place. The row must have room for the larger
// of the two forms.
using TiffRowFinisher = std::function<void(std::byte* row)>;

// Returns the finisher for libtiff's current page, or an empty function if the samples need no conversion.
TiffRowFinisher tiff_row_finisher(const Tiff& tiff, const Description& part);

}  // namespace pyrblur::io
