#pragma once

#include "core/image/edge.h"
#include "core/io/metadata/description.h"

// These functions edit an EXIF block in place, because maker notes break when they are moved. A damaged block
// is not an error: it is left unchanged.
namespace pyrblur::io {

// Returns the orientation tag, or 1 if the block has none.
int exif_orientation(const Bytes& exif);
// Changes the orientation tag, if the block has one.
void set_exif_orientation(Bytes& exif, int orientation);
// Builds a new block that has the orientation tag and the other fields of `exif`.
Bytes exif_with_orientation(int orientation, const Bytes& exif = {});
// Sets the size tags to `size` and scales the resolution tags by `scale`. Missing tags are not added.
void set_exif_size(Bytes& exif, PerAxis<int> size, PerAxis<double> scale);

// Sets the colour space tag, if the block has one, to sRGB or to "uncalibrated". EXIF can name no other
// space.
void set_exif_colour_space(Bytes& exif, bool is_srgb);

// Unlinks the thumbnail, and wipes its bytes and those of any other embedded picture, such as a preview in
// the maker notes.
void remove_exif_thumbnails(Bytes& exif);

}  // namespace pyrblur::io
