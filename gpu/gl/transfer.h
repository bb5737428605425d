#pragma once

#include "gpu/gl/buffers.h"
#include "gpu/gl/programs.h"
#include "gpu/gl/textures.h"
#include "gpu/packing.h"

namespace pyrblur::gpu {

// A Transfer moves packed rows between a pixel buffer and a texture of floats. It works in strips, which a
// shader converts on the device.
class Transfer {
 public:
  explicit Transfer(Api api);

  // Returns the bytes that a buffer needs for an image of this size.
  static std::size_t buffer_bytes(const Packing& packing, Size size);

  void upload(const Buffer& buffer, const Packing& packing, const Surface& image);
  void read_back(const Surface& image, const Packing& packing, const Buffer& buffer);
  // Submits a trivial command and waits for it, because some drivers report a reset only at the next
  // submission.
  void submit_again() const;

 private:
  Program use(const char* shader, const Packing& packing, Size size);

  Programs programs_;
  GLuint strip_up_;
  GLuint strip_down_;
  GLuint framebuffer_;  // draws into `strip_down_`
};

}  // namespace pyrblur::gpu
