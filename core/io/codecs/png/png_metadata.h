#pragma once

#include <png.h>

#include "core/io/metadata/description.h"

namespace pyrblur::io {

struct PngDetails : NativeDetails {
  // These are other programs' chunks, as pairs of type and data, which are copied to the output.
  std::vector<std::pair<std::string, Bytes>> chunks;
};

// Tells libpng to keep the chunks that it does not know. Call this before the header is read.
void keep_unknown_png_chunks(png_structp png);
// Reads the colour tag, the resolution, EXIF, XMP, IPTC, text and the unknown chunks into `part`.
void read_png_metadata(png_structp png, png_infop info, Description& part,
                       std::vector<std::string>& warnings);
void write_png_metadata(png_structp png, png_infop info, const Description& part);

}  // namespace pyrblur::io
