#pragma once

#include "core/image/edge.h"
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
// Changes the tags of the size and of the resolution, if there are any. The second changes by `scale`.
void set_exif_size(Bytes& exif, PerAxis<int> size, PerAxis<double> scale);

// Changes the tag, if there is one. EXIF can name no space but sRGB.
void set_exif_colour_space(Bytes& exif, bool is_srgb);

// Unlinks the thumbnail, and wipes its bytes and those of any other picture, as in the maker's notes.
void remove_exif_thumbnails(Bytes& exif);

}  // namespace pyrblur::io
