#pragma once

#include <epoxy/gl.h>

#include <atomic>
#include <cstddef>
#include <memory>
#include <vector>

namespace pyrblur::gpu {

// A Buffer is a GL pixel buffer object. Its functions need the context to be current.
struct Buffer {
  // The target is GL_PIXEL_UNPACK_BUFFER for uploads, and GL_PIXEL_PACK_BUFFER for reading back.
  GLenum target = 0;
  std::size_t bytes = 0;
  GLuint name = 0;
  bool is_mapped = false;
  std::atomic<bool> is_lent = false;

  std::byte* map();
  void unmap();
};

// A BoundBuffer binds a pixel buffer for one scope. None may stay bound, because that changes the meaning of
// every pointer given to GL.
class BoundBuffer {
 public:
  explicit BoundBuffer(const Buffer& buffer) : target_(buffer.target) { glBindBuffer(target_, buffer.name); }
  ~BoundBuffer() { glBindBuffer(target_, 0); }
  BoundBuffer(const BoundBuffer&) = delete;
  BoundBuffer& operator=(const BoundBuffer&) = delete;

 private:
  GLenum target_;
};

// A BufferPool keeps buffers for the next image of the same size, since fresh memory costs as much as filling
// it.
class BufferPool {
 public:
  // Returns a buffer that goes back to the pool when its last pointer is destroyed. Giving it back needs no
  // current context.
  std::shared_ptr<Buffer> lend(GLenum target, std::size_t bytes);

 private:
  std::vector<std::shared_ptr<Buffer>> buffers_;
};

}  // namespace pyrblur::gpu
