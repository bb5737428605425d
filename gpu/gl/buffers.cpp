#include "gpu/gl/buffers.h"

#include <algorithm>
#include <utility>

#include "gpu/device.h"
#include "gpu/gl/context.h"

namespace pyrblur::gpu {

std::byte* Buffer::map() {
  const BoundBuffer bound(*this);
  const GLbitfield access =
      target == GL_PIXEL_PACK_BUFFER ? GL_MAP_READ_BIT : GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT;
  void* memory = glMapBufferRange(target, 0, static_cast<GLsizeiptr>(bytes), access);
  is_mapped = memory != nullptr;
  check_gl("moving pixels");
  if (!is_mapped) throw DeviceError("the driver cannot map a pixel buffer");
  return static_cast<std::byte*>(memory);
}

void Buffer::unmap() {
  const BoundBuffer bound(*this);
  if (std::exchange(is_mapped, false) && !glUnmapBuffer(target))
    throw DeviceError("the driver lost a pixel buffer's contents");
}

std::shared_ptr<Buffer> BufferPool::lend(GLenum target, std::size_t bytes) {
  std::shared_ptr<Buffer> found;
  std::erase_if(buffers_, [&](const std::shared_ptr<Buffer>& buffer) {
    if (buffer->target != target || buffer->is_lent) return false;
    if (buffer->bytes == bytes) found = buffer;
    if (buffer->bytes != bytes) glDeleteBuffers(1, &buffer->name);
    return buffer->bytes != bytes;
  });
  if (!found) {
    found = buffers_.emplace_back(std::make_shared<Buffer>());
    found->target = target;
    glGenBuffers(1, &found->name);
    const BoundBuffer bound(*found);
    glBufferData(target, static_cast<GLsizeiptr>(bytes), nullptr,
                 target == GL_PIXEL_PACK_BUFFER ? GL_STREAM_READ : GL_STREAM_DRAW);
    check_gl("allocating a pixel buffer");
    found->bytes = bytes;
  }
  found->unmap();
  found->is_lent = true;
  return {found.get(), [found](Buffer*) { found->is_lent = false; }};
}

}  // namespace pyrblur::gpu
