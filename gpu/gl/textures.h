#pragma once

#include <epoxy/gl.h>

#include <memory>
#include <vector>

#include "gpu/pipeline.h"

// This file manages the textures that hold images on the device.
namespace pyrblur::gpu {

// A Texture always holds 32-bit floats, because halves overflow on a sun.
struct Texture {
  GLuint name = 0;
  GLenum target = GL_TEXTURE_2D;
  GLuint framebuffer = 0;  // draws into this texture
  Size storage;
  int components = 0;  // 1, 2 or 4

  GLenum format() const { return components == 1 ? GL_RED : components == 2 ? GL_RG : GL_RGBA; }
  GLenum internal_format() const {
    return components == 1 ? GL_R32F : components == 2 ? GL_RG32F : GL_RGBA32F;
  }
  std::size_t bytes() const { return sizeof(float) * components * storage.x * storage.y; }
};

// A Surface is an image in the corner of a texture. The rest of the texture may hold anything, NaN included.
struct Surface {
  std::shared_ptr<const Texture> texture;
  Size size;
};

// Creates a texture for exact fetches, without storage, and leaves it bound.
GLuint create_texture(GLenum target = GL_TEXTURE_2D);
// Creates a framebuffer that draws into a texture, and leaves it bound.
GLuint create_framebuffer(GLenum target, GLuint texture);

// A TexturePool keeps textures from one image to the next. A texture is idle when only the pool points to it.
class TexturePool {
 public:
  TexturePool(GLenum target, std::size_t budget) : target_(target), budget_(budget) {}

  std::shared_ptr<const Texture> acquire(Size storage, int components);
  void release_idle();

 private:
  bool release_oldest_idle();
  std::size_t bytes() const;

  GLenum target_;
  std::size_t budget_;
  std::vector<std::shared_ptr<const Texture>> textures_;  // the least recently used first
};

}  // namespace pyrblur::gpu
