#pragma once

#include <span>

#include "core/io/codecs/codec.h"

// Shared by HEIF, AVIF and JPEG XL, whose libraries code whole pictures and keep their metadata in boxes.
namespace pyrblur::io {

// Sets the memory that a worker takes to decode the part.
void expect_whole_decoding(Description& part, std::size_t bytes_per_pixel);

// A profile overrules the code points, unless they name an HDR curve, which a profile can only approximate.
ColourTag colour_from(Bytes icc, std::optional<Cicp> codes, std::vector<std::string>& warnings);

// The TIFF header and all that follows, in a box that may start with an offset or a label. The box's
// orientation is overruled by the container's.
Bytes exif_from_box(std::string_view box, int orientation);

// Interleaved pixels as the libraries have them, in which grey may be three equal samples.
struct LibraryRows {
  std::uint8_t* pixels;
  std::size_t stride;
  bool has_alpha;
  int bits;  // in bytes, or in the low bits of words
  int colours = 3;
};
void take_rows(const LibraryRows& from, const Description& part, int rows, std::byte* pixels);
void give_rows(const std::byte* pixels, const Description& part, const LibraryRows& to);

// Lossless if that is asked for, or if neither a quality nor a lossy source says otherwise.
bool is_lossless(const EncodeRequest& request, bool by_default);

// Whether the file's first box lists a brand, such as "tmap" for a gain map.
bool has_brand(std::string_view file, std::string_view brand);

}  // namespace pyrblur::io
