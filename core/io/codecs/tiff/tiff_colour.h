#pragma once

#include <functional>

#include "core/io/codecs/tiff/tiff.h"

namespace pyrblur::io {

// Turns a row of unpacked samples into the part's channels, in place. The row has room for either.
using TiffRowFinisher = std::function<void(std::byte* row)>;

// For the page that libtiff is at. Empty if the samples are the channels already.
TiffRowFinisher tiff_row_finisher(const Tiff& tiff, const Description& part);

}  // namespace pyrblur::io
