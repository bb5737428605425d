#pragma once

// jpeglib.h needs these first.
#include <cstddef>
#include <cstdio>

#include <jpeglib.h>

#include "core/io/codecs/description.h"

namespace pyrblur::io {

struct JpegDetails : NativeDetails {
  struct Component {
    int columns;  // sampling factors
    int rows;
    int table;
    std::array<unsigned, DCTSIZE2> steps;  // of quantisation
  };
  std::vector<Component> components;  // none for CMYK, which is not written
  J_COLOR_SPACE space = JCS_UNKNOWN;
  std::array<int, 2> aspect{1, 1};
  Bytes photoshop_resources;
  std::vector<Bytes> comments;
  Bytes extended_xmp;            // without the pictures that it held
  std::string extension_digest;  // by which the main XMP names it
};

// Call these between the header and the pixels. Markers that may hold a preview are not kept.
void keep_jpeg_markers(jpeg_decompress_struct& jpeg);
void read_jpeg_markers(jpeg_decompress_struct& jpeg, Description& part, JpegDetails& details);
void write_jpeg_markers(jpeg_compress_struct& jpeg, const Description& part, bool strip);

// Makes libjpeg throw Error, also for the damage that it would only warn of and paint grey.
struct JpegErrors : jpeg_error_mgr {
  JpegErrors();

  // Blemishes that may have cost no pixels, for the decoder to judge.
  bool has_ended_early = false;
  int stray_bytes = 0;  // the most that followed the data of a scan
};

std::vector<JSAMPROW> row_pointers(const Description& part, Range rows, std::byte* pixels);

}  // namespace pyrblur::io
