#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// Wraps `decoder` so that its CMYK parts are delivered as sRGB. A part that has an ICC profile is converted
// through that profile.
std::unique_ptr<Decoder> without_ink(std::unique_ptr<Decoder> decoder);

}  // namespace pyrblur::io
