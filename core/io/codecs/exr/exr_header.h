#pragma once

#include <ImfFrameBuffer.h>
#include <ImfHeader.h>

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

struct ExrDetails : NativeDetails {
  Imf::Header header;
  bool is_luminance_chroma = false;
};

// Luminance and chroma are described as the RGB that they stand for.
Description describe_exr(const Imf::Header& header);

// With every attribute of the part's source, if that was EXR.
Imf::Header make_exr_header(const Description& part, const EncodeRequest& request);

Imath::Box2i box_of_rows(const Description& part, Range rows);
Imf::FrameBuffer frame_buffer(const Description& part, Range rows, std::byte* pixels);

// The rows that are compressed together.
int exr_block_rows(const Imf::Header& header);

}  // namespace pyrblur::io
