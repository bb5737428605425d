#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// Wraps `encoder` so that it reads the finished file back through `module`, and throws Error unless the first
// part has the pixels that were written. This guards against lossless writers that report success after
// writing wrong data.
std::unique_ptr<Encoder> with_verification(std::unique_ptr<Encoder> encoder, const EncodeRequest& request,
                                           const CodecModule& module);

}  // namespace pyrblur::io
