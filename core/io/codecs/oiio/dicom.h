#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// Opens a DICOM file through DCMTK directly, because OpenImageIO 2.4 gives only the first frame and garbles
// signed samples. Throws Error for the kinds of file whose values or pixels would not be read intact.
std::unique_ptr<Decoder> open_dicom(const std::string& path);

}  // namespace pyrblur::io
