#pragma once

#include <epoxy/gl.h>

#include <atomic>
#include <cstddef>
#include <memory>
#include <vector>

namespace pyrblur::gpu {

// A pixel buffer. Its functions need the context to be current.
struct Buffer {
  GLenum target = 0;  // GL_PIXEL_UNPACK_BUFFER on the way to the device, GL_PIXEL_PACK_BUFFER on the way back
  std::size_t bytes = 0;
  GLuint name = 0;
  bool is_mapped = false;
  std::atomic<bool> is_lent = false;

  std::byte* map();
  void unmap();
};

// A bound pixel buffer changes the meaning of every pointer given to GL, so none may stay bound.
class BoundBuffer {
 public:
  explicit BoundBuffer(const Buffer& buffer) : target_(buffer.target) { glBindBuffer(target_, buffer.name); }
  ~BoundBuffer() { glBindBuffer(target_, 0); }
  BoundBuffer(const BoundBuffer&) = delete;
  BoundBuffer& operator=(const BoundBuffer&) = delete;

 private:
  GLenum target_;
};

// Keeps buffers for the next image of the same size, since fresh memory costs as much as filling it.
class BufferPool {
 public:
  // It comes back when the pointer goes, which needs no context.
  std::shared_ptr<Buffer> lend(GLenum target, std::size_t bytes);

 private:
  std::vector<std::shared_ptr<Buffer>> buffers_;
};

}  // namespace pyrblur::gpu
