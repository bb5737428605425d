#pragma once

#include <ImfHeader.h>

#include "core/io/codecs/description.h"

namespace pyrblur::io {

// Takes what other formats might hold: text, numbers, primaries, orientation and notes.
void read_exr_attributes(const Imf::Header& header, Description& part);

// Those that stay true of the new pixels; with `strip`, only the ones needed to place them.
Imf::Header inherit_exr_attributes(const Imf::Header& source, bool strip);
// Adds the part's notes, orientation and primaries, and its attributes unless they were inherited.
void write_exr_attributes(const Description& part, bool is_inherited, Imf::Header& header);

}  // namespace pyrblur::io
