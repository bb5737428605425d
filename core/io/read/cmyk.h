#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// A decoder that delivers the CMYK parts of `decoder` as sRGB, through their profile if they have one.
std::unique_ptr<Decoder> without_ink(std::unique_ptr<Decoder> decoder);

}  // namespace pyrblur::io
