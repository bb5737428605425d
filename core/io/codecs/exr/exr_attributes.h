#pragma once

#include <ImfHeader.h>

#include "core/io/metadata/description.h"

namespace pyrblur::io {

// Copies to `part` the attributes that other formats might hold: text, numbers, primaries, orientation and
// notes.
void read_exr_attributes(const Imf::Header& header, Description& part);

// Returns the attributes of `source` that remain valid for the new pixels. With `strip`, only the attributes
// that are needed to position the pixels are kept.
Imf::Header inherit_exr_attributes(const Imf::Header& source, bool strip);
// Adds the part's notes, orientation and primaries to `header`. The part's other attributes are added too,
// unless `is_inherited` says that the header already has them from the source.
void write_exr_attributes(const Description& part, bool is_inherited, Imf::Header& header);

}  // namespace pyrblur::io
