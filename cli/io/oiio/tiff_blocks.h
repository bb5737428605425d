#pragma once

#include "cli/io/codec/description.h"

// A TIFF file's EXIF, XMP and IPTC, whole. OpenImageIO keeps only the entries that it knows, and no GPS.
namespace pyrblur::io {

// Also throws Error if the chain of pages is cut short, which OpenImageIO takes for its end. The blocks are
// read only if each page is one part.
void read_tiff_blocks(const std::string& path, std::vector<Description>& parts);

// Adds the blocks to a finished file.
void append_tiff_blocks(const std::string& path, const std::vector<Description>& pages);

}  // namespace pyrblur::io
