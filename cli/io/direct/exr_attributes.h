#pragma once

#include <ImfHeader.h>

#include "cli/io/codec/description.h"

namespace pyrblur::io {

// Takes what other formats might hold: text, numbers, primaries, orientation and notes.
void read_exr_attributes(const Imf::Header& header, Description& part);

// If `is_inherited`, the header is the source's and keeps whatever is still true, in its own types.
void write_exr_attributes(const Description& part, bool is_inherited, bool strip, Imf::Header& header);

}  // namespace pyrblur::io
