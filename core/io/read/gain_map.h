#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// Returns whether `base` is a single 8-bit RGB picture and `map` is a gain map of a supported kind.
bool can_apply_gain_map(const Decoder& base, const Decoder& map);

// Returns a decoder for the HDR picture that an Ultra HDR file represents. The gain map is applied in full,
// and the samples are linear half floats.
std::unique_ptr<Decoder> with_gain_map(std::unique_ptr<Decoder> base, std::unique_ptr<Decoder> map);

}  // namespace pyrblur::io
