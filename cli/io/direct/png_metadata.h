#pragma once

#include <png.h>

#include "cli/io/codec/description.h"

namespace pyrblur::io {

// The colour tag, resolution, EXIF, XMP, IPTC and text.
void read_png_metadata(png_structp png, png_infop info, Description& part);
void write_png_metadata(png_structp png, png_infop info, const Description& part);

}  // namespace pyrblur::io
