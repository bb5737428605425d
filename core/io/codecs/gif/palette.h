#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/image/image.h"

namespace pyrblur::io {

struct PalettePicture {
  std::vector<std::array<std::uint8_t, 3>> palette;  // The palette has at most 256 entries.
  std::vector<std::uint8_t> indices;
  bool is_exact = false;
  int transparent = -1;  // Pixels with less than half alpha get this index; -1 means that there is none.
};

// Converts 8-bit RGB or RGBA to indexed colour. The result is exact if the colours fit in the palette.
// Otherwise it uses median cut, with error diffusion because a blurred picture is all gradients.
PalettePicture reduce_to_palette(const std::uint8_t* pixels, Shape shape, bool wants_transparent);

}  // namespace pyrblur::io
