#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/image/image.h"

namespace pyrblur::io {

struct PalettePicture {
  std::vector<std::array<std::uint8_t, 3>> palette;  // at most 256
  std::vector<std::uint8_t> indices;
  bool is_exact = false;
  int transparent = -1;  // the index of the pixels under half alpha
};

// From 8-bit RGB or RGBA. Exact if the colours fit; otherwise by median cut and error diffusion, because a
// blurred picture is all gradients.
PalettePicture reduce_to_palette(const std::uint8_t* pixels, Shape shape, bool wants_transparent);

}  // namespace pyrblur::io
