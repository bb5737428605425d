#pragma once

#include <algorithm>
#include <bit>

#include "core/io/codecs/codec.h"
#include "core/io/codecs/tiff/tiff_samples.h"

// FITS is units of header cards and big-endian planes, bottom row first, each padded to whole blocks.
// OpenImageIO 2.4 ignores the unsigned integers, and has a layout of its own: channels interleaved, a blank
// row before the first, and no padding.
namespace pyrblur::io {

inline constexpr std::size_t kFitsCardBytes = 80;
inline constexpr std::size_t kFitsBlockBytes = 2880;

struct FitsDetails : NativeDetails {
  TiffSampleFormat sample;
  bool has_oiio_layout = false;
  Bytes headers_before;  // whole units without data, such as a primary header that tells of the observation
  Bytes headers_after;   // the same, at the end of the file
  Bytes cards;           // about the observation
  Bytes scaling_cards;   // that hold only for samples of this type
};

inline std::uint64_t whole_fits_blocks(std::uint64_t bytes) {
  return (bytes + kFitsBlockBytes - 1) / kFitsBlockBytes * kFitsBlockBytes;
}

// Unsigned integers wider than a byte are stored less half their range, which flips their highest bit.
inline bool is_offset(const TiffSampleFormat& sample) {
  return sample.kind == TiffSampleFormat::Kind::unsigned_integer && sample.bits > 8;
}

// Between the file's samples and the machine's, either way.
inline void swap_fits_samples(const TiffSampleFormat& sample, std::vector<std::byte>& row, bool to_file) {
  const auto size = static_cast<std::ptrdiff_t>(sample.bytes_for(1));
  const std::byte flip{static_cast<unsigned char>(is_offset(sample) ? 0x80 : 0)};
  for (auto first = row.begin(); first != row.end(); first += size) {
    if (!to_file) *first ^= flip;
    if (std::endian::native == std::endian::little) std::reverse(first, first + size);
    if (to_file) *first ^= flip;
  }
}

}  // namespace pyrblur::io
