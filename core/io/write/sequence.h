#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// Returns an encoder that writes each part as a complete file, and concatenates those files.
std::unique_ptr<Encoder> create_sequence(const CodecModule& module, EncodeRequest request);

}  // namespace pyrblur::io
