#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// An encoder that reads its finished file back through `module`, and throws Error unless the first part has
// the pixels that it was given. For lossless writers that report success after writing nonsense.
std::unique_ptr<Encoder> with_verification(std::unique_ptr<Encoder> encoder, const EncodeRequest& request,
                                           const CodecModule& module);

}  // namespace pyrblur::io
