#pragma once

#include "gpu/gl/buffers.h"
#include "gpu/gl/programs.h"
#include "gpu/gl/textures.h"
#include "gpu/packing.h"

namespace pyrblur::gpu {

// Moves packed rows between a buffer and a texture of floats, in strips that a shader converts on the device.
class Transfer {
 public:
  explicit Transfer(Api api);

  // What a buffer for an image must hold.
  static std::size_t buffer_bytes(const Packing& packing, Size size);

  void upload(const Buffer& buffer, const Packing& packing, const Surface& image);
  void read_back(const Surface& image, const Packing& packing, const Buffer& buffer);
  // Has the device do something more, and waits for it.
  void submit_again() const;

 private:
  Program use(const char* shader, const Packing& packing, Size size);

  Programs programs_;
  GLuint strip_up_;
  GLuint strip_down_;
  GLuint framebuffer_;  // of `strip_down_`
};

}  // namespace pyrblur::gpu
