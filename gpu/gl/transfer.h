#pragma once

#include <array>

#include "gpu/gl/textures.h"

namespace pyrblur::gpu {

// Moves up to four channels of an image in strips, through pixel buffers that take turns: while the host
// copies one strip, the device can move another.
class Transfer {
 public:
  Transfer();

  void upload(ConstView image, Range channels, const Texture& texture);
  void read_back(const Texture& texture, Range channels, View image);

 private:
  std::array<GLuint, 2> upload_buffers_{};
  std::array<GLuint, 2> read_buffers_{};
};

}  // namespace pyrblur::gpu
