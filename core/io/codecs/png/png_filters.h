#pragma once

#include <cstddef>
#include <cstdint>

// PNG stores each byte as its difference from a prediction. Rows here have kPngMargin bytes of room on either
// side, and those before a row of pixels are zero.
namespace pyrblur::io {

inline constexpr std::size_t kPngMargin = 16;

enum class PngFilter : std::uint8_t { none, sub, up, average, paeth };

struct PngRow {
  std::size_t bytes;
  int pixel_bytes;  // at most 8
};

void apply_filter(PngFilter filter, PngRow size, const std::uint8_t* above, const std::uint8_t* row,
                  std::uint8_t* filtered);
void undo_filter(PngFilter filter, PngRow size, const std::uint8_t* above, const std::uint8_t* filtered,
                 std::uint8_t* row);

// The filter that leaves the smallest differences, as the PNG specification suggests. Clobbers `scratch`.
PngFilter best_filter(PngRow size, const std::uint8_t* above, const std::uint8_t* row, std::uint8_t* scratch);

// Between PNG's order of the bytes in 16-bit samples and the machine's.
void copy_words(const void* from, std::size_t bytes, void* to);

}  // namespace pyrblur::io
