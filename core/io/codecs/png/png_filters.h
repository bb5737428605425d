#pragma once

#include <cstddef>
#include <cstdint>

// PNG stores each byte as its difference from a prediction. Every row that is passed to these functions needs
// kPngMargin bytes of room on either side, and the margin before a row of pixels must be zero.
namespace pyrblur::io {

inline constexpr std::size_t kPngMargin = 16;

enum class PngFilter : std::uint8_t { none, sub, up, average, paeth };

struct PngRow {
  std::size_t bytes;
  int pixel_bytes;  // This is at most 8.
};

void apply_filter(PngFilter filter, PngRow size, const std::uint8_t* above, const std::uint8_t* row,
                  std::uint8_t* filtered);
void undo_filter(PngFilter filter, PngRow size, const std::uint8_t* above, const std::uint8_t* filtered,
                 std::uint8_t* row);

// Returns the filter with the smallest sum of absolute differences, as the PNG specification suggests.
// Overwrites `scratch`.
PngFilter best_filter(PngRow size, const std::uint8_t* above, const std::uint8_t* row, std::uint8_t* scratch);

// Copies 16-bit samples, converting between PNG's big-endian byte order and the machine's.
void copy_words(const void* from, std::size_t bytes, void* to);

}  // namespace pyrblur::io
