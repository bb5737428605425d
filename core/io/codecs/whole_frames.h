#pragma once

#include <span>

#include "core/io/codecs/codec.h"

// These helpers are shared by HEIF, AVIF and JPEG XL, whose libraries code whole pictures at once and keep
// metadata in container boxes.
namespace pyrblur::io {

// Sets `part.decoder_bytes` to the memory that a worker needs to decode the whole part at once.
void expect_whole_decoding(Description& part, std::size_t bytes_per_pixel);

// Chooses the colour tag. An ICC profile overrides the code points, unless they name an HDR curve, which a
// profile can only approximate.
ColourTag colour_from(Bytes icc, std::optional<Cicp> codes, std::vector<std::string>& warnings);

// Extracts the EXIF block, from its TIFF header on, out of a box that may start with an offset or a label.
// The block's orientation tag is overwritten with `orientation`, which is the container's.
Bytes exif_from_box(std::string_view box, int orientation);

// Interleaved pixels in the layout that the libraries use, where grey may be stored as three equal samples.
struct LibraryRows {
  std::uint8_t* pixels;
  std::size_t stride;
  bool has_alpha;
  int bits;  // This is the bit depth. Samples are bytes, or fill the low bits of 16-bit words.
  int colours = 3;
};
// Copies `rows` rows from the library's layout to the part's.
void take_rows(const LibraryRows& from, const Description& part, int rows, std::byte* pixels);
// Copies all the rows of the part to the library's layout.
void give_rows(const std::byte* pixels, const Description& part, const LibraryRows& to);

// Returns whether to encode losslessly. A requested compression decides. Without one, the result is
// `by_default`, unless a quality was given or the source is lossy.
bool is_lossless(const EncodeRequest& request, bool by_default);

// Returns whether the file's first box lists `brand`, such as "tmap" for a gain map.
bool has_brand(std::string_view file, std::string_view brand);

}  // namespace pyrblur::io
