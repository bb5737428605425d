#pragma once

#include <ImfFrameBuffer.h>
#include <ImfHeader.h>

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

struct ExrDetails : NativeDetails {
  Imf::Header header;
  bool is_luminance_chroma = false;
};

// Describes an EXR part. Luminance and chroma channels are described as the RGB that they represent.
Description describe_exr(const Imf::Header& header);

// Builds the header of an output part. If the part's source was EXR, the header inherits its attributes.
Imf::Header make_exr_header(const Description& part, const EncodeRequest& request);

Imath::Box2i box_of_rows(const Description& part, Range rows);
Imf::FrameBuffer frame_buffer(const Description& part, Range rows, std::byte* pixels);

// Returns the number of rows that are compressed together.
int exr_block_rows(const Imf::Header& header);

}  // namespace pyrblur::io
