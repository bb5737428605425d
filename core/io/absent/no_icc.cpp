// In a build without Little CMS, a file that needs a profile fails, because its colours would be wrong.
#include "core/io/codecs/icc.h"
#include "core/io/libraries.h"

namespace pyrblur::io {

IccProfile read_icc(const Bytes& /*icc*/) { throw_left_out("icc"); }
Bytes make_icc(const ColourTag& /*tag*/, const Curve& /*curve*/, bool /*is_grey*/) { throw_left_out("icc"); }
SrgbConverter icc_ink_converter(const Description& /*part*/) { throw_left_out("icc"); }
SrgbConverter lab_converter(const Description& /*part*/) { throw_left_out("icc"); }

}  // namespace pyrblur::io
