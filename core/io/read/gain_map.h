#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

bool can_apply_gain_map(const Decoder& base, const Decoder& map);

// The HDR picture that an Ultra HDR file stands for, at its full range and as linear halves.
std::unique_ptr<Decoder> with_gain_map(std::unique_ptr<Decoder> base, std::unique_ptr<Decoder> map);

}  // namespace pyrblur::io
