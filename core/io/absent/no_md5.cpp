// In a build without libmd, a JPEG whose extended XMP would be copied fails.
#include "core/io/codecs/md5.h"
#include "core/io/libraries.h"

namespace pyrblur::io {

std::string md5_digest(std::string_view /*bytes*/) { throw_left_out("md5"); }

}  // namespace pyrblur::io
