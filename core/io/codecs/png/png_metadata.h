#pragma once

#include <png.h>

#include "core/io/codecs/description.h"

namespace pyrblur::io {

struct PngDetails : NativeDetails {
  std::vector<std::pair<std::string, Bytes>> chunks;  // of other programs, by type, to be copied
};

// Before the header is read.
void keep_unknown_png_chunks(png_structp png);
// The colour tag, resolution, EXIF, XMP, IPTC, text and those chunks.
void read_png_metadata(png_structp png, png_infop info, Description& part,
                       std::vector<std::string>& warnings);
void write_png_metadata(png_structp png, png_infop info, const Description& part);

}  // namespace pyrblur::io
