#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// An encoder that writes each part as a file of its own, one behind the other.
std::unique_ptr<Encoder> create_sequence(const CodecModule& module, EncodeRequest request);

}  // namespace pyrblur::io
