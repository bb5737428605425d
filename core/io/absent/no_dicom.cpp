// In a build without DCMTK, a DICOM file fails.
#include "core/io/codecs/oiio/dicom.h"
#include "core/io/libraries.h"

namespace pyrblur::io {

std::unique_ptr<Decoder> open_dicom(const std::string& /*path*/) { throw_left_out("dicom"); }

}  // namespace pyrblur::io
