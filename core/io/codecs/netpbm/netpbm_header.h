#pragma once

#include <bit>

#include "core/image/image.h"
#include "core/io/codecs/byte_stream.h"

namespace pyrblur::io {

// The header of a PBM, PGM, PPM, PAM or PFM picture.
struct NetpbmHeader {
  char kind = 0;  // This is the character after the P of the signature.
  Shape shape;
  unsigned maximum = 1;
  std::endian order = std::endian::big;
  bool is_cmyk = false;

  bool is_text() const { return kind >= '1' && kind <= '3'; }
  bool is_float() const { return kind == 'f' || kind == 'F'; }
  // Returns the size of a row in the file. This applies only to the binary formats.
  std::uint64_t row_bytes() const {
    if (kind == '4') return (shape.row_samples() + 7) / 8;
    return shape.row_samples() * (is_float() ? 4 : maximum > UINT8_MAX ? 2 : 1);
  }
};

// Returns whether `bytes` start a Netpbm picture, judging by the first three bytes.
bool begins_netpbm(std::string_view bytes);

// Skips white space and comments.
void skip_netpbm_space(ByteStream& bytes);

// These two functions throw Error on malformed input. read_netpbm_header() leaves `bytes` at the first pixel.
NetpbmHeader read_netpbm_header(ByteStream& bytes);
unsigned read_netpbm_text_sample(ByteStream& bytes, const NetpbmHeader& header);

}  // namespace pyrblur::io
