#pragma once

// jpeglib.h needs these first.
#include <cstddef>
#include <cstdio>

#include <jpeglib.h>

#include "core/io/metadata/description.h"

namespace pyrblur::io {

struct JpegDetails : NativeDetails {
  struct Component {
    int columns;  // `columns` and `rows` are the sampling factors.
    int rows;
    int table;
    std::array<unsigned, DCTSIZE2> steps;  // These are the quantisation steps.
  };
  std::vector<Component> components;  // This is empty for CMYK, which is never written.
  J_COLOR_SPACE space = JCS_UNKNOWN;
  std::array<int, 2> aspect{1, 1};
  Bytes photoshop_resources;
  std::vector<Bytes> comments;
  Bytes extended_xmp;            // Any embedded pictures have been removed from this packet.
  std::string extension_digest;  // The main XMP refers to the extended XMP by this digest.
};

// These functions handle the metadata markers. Call keep_jpeg_markers() before the header is read, and the
// other two between the header and the pixels. Markers that may hold a preview are not kept.
void keep_jpeg_markers(jpeg_decompress_struct& jpeg);
void read_jpeg_markers(jpeg_decompress_struct& jpeg, Description& part, JpegDetails& details);
void write_jpeg_markers(jpeg_compress_struct& jpeg, const Description& part, bool strip);

// An error manager that makes libjpeg throw Error, even for damage that libjpeg would only warn about and
// fill with grey.
struct JpegErrors : jpeg_error_mgr {
  JpegErrors();

  // These members record minor defects that may not have affected any pixel. The decoder decides whether they
  // are errors.
  bool has_ended_early = false;
  int stray_bytes = 0;  // This is the largest number of extra bytes that followed the data of a scan.
};

std::vector<JSAMPROW> row_pointers(const Description& part, Range rows, std::byte* pixels);

}  // namespace pyrblur::io
