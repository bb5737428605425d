#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// Through DCMTK itself: OpenImageIO 2.4 gives only the first frame, and garbles signed samples. Throws Error
// for the kinds whose values or pixels would not come through whole.
std::unique_ptr<Decoder> open_dicom(const std::string& path);

}  // namespace pyrblur::io
