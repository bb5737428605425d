#pragma once

#include "core/io/codecs/codec.h"

// ICC profiles through Little CMS: see DirectModule.
namespace pyrblur::io {

IccProfile read_icc(const Bytes& icc);
Bytes make_icc(const ColourTag& tag, const Curve& curve, bool is_grey);
SrgbConverter icc_ink_converter(const Description& part);
// From the ICC's encoding of Lab. May work in place.
SrgbConverter lab_converter(const Description& part);

}  // namespace pyrblur::io
