#pragma once

#include "core/io/codecs/codec.h"

// These functions handle ICC profiles through Little CMS. DirectModule documents their contracts.
namespace pyrblur::io {

IccProfile read_icc(const Bytes& icc);
Bytes make_icc(const ColourTag& tag, const Curve& curve, bool is_grey);
SrgbConverter icc_ink_converter(const Description& part);
// Returns a converter from the ICC encoding of Lab to sRGB. The converter may work in place.
SrgbConverter lab_converter(const Description& part);

}  // namespace pyrblur::io
