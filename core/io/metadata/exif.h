#pragma once

#include "core/io/codecs/description.h"

// Edits an EXIF block where it lies, because makers' notes break when they are moved. A damaged block is not
// an error: it is left as it is.
namespace pyrblur::io {

// 1 if the block does not say.
int exif_orientation(const Bytes& exif);
// Changes the tag, if there is one.
void set_exif_orientation(Bytes& exif, int orientation);
// A new block with the tag, and whatever `exif` has.
Bytes exif_with_orientation(int orientation, const Bytes& exif = {});
// Unlinks the thumbnail, and wipes its bytes and those of any preview in the maker's notes.
void remove_exif_thumbnails(Bytes& exif);

}  // namespace pyrblur::io
