#include "gpu/gl/textures.h"

#include <algorithm>

#include "gpu/device.h"
#include "gpu/gl/context.h"

namespace pyrblur::gpu {
namespace {

// This many textures are enough for the deepest pyramid. Without a limit, a folder of mixed sizes would fill
// the budget with textures that are never reused.
constexpr std::size_t kMaxTextures = 64;

void destroy(const Texture& texture) {
  glDeleteFramebuffers(1, &texture.framebuffer);
  glDeleteTextures(1, &texture.name);
}

void allocate(Texture& texture) {
  texture.name = create_texture(texture.target);
  glTexImage2D(texture.target, 0, static_cast<GLint>(texture.internal_format()), texture.storage.x,
               texture.storage.y, 0, texture.format(), GL_FLOAT, nullptr);
  texture.framebuffer = create_framebuffer(texture.target, texture.name);
  const bool drawable = glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
  try {
    check_gl("allocating a texture");
    if (!drawable) throw DeviceError("the driver cannot draw into a float texture");
  } catch (const DeviceError&) {
    destroy(texture);
    throw;
  }
}

}  // namespace

GLuint create_texture(GLenum target) {
  GLuint name = 0;
  glGenTextures(1, &name);
  glBindTexture(target, name);
  glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  if (target == GL_TEXTURE_2D) glTexParameteri(target, GL_TEXTURE_MAX_LEVEL, 0);
  return name;
}

GLuint create_framebuffer(GLenum target, GLuint texture) {
  GLuint name = 0;
  glGenFramebuffers(1, &name);
  glBindFramebuffer(GL_FRAMEBUFFER, name);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, target, texture, 0);
  return name;
}

std::shared_ptr<const Texture> TexturePool::acquire(Size storage, int components) {
  const auto match = std::find_if(textures_.begin(), textures_.end(), [&](const auto& texture) {
    return texture.use_count() == 1 && texture->storage == storage && texture->components == components;
  });
  if (match != textures_.end()) {
    std::rotate(match, match + 1, textures_.end());
    return textures_.back();
  }

  Texture texture{.target = target_, .storage = storage, .components = components};
  while (textures_.size() >= kMaxTextures || bytes() + texture.bytes() > budget_) {
    if (!release_oldest_idle()) break;
  }
  allocate(texture);
  return textures_.emplace_back(std::make_shared<const Texture>(texture));
}

void TexturePool::release_idle() {
  while (release_oldest_idle()) {
  }
}

bool TexturePool::release_oldest_idle() {
  const auto idle = std::find_if(textures_.begin(), textures_.end(),
                                 [](const auto& texture) { return texture.use_count() == 1; });
  if (idle == textures_.end()) return false;
  destroy(**idle);
  textures_.erase(idle);
  return true;
}

std::size_t TexturePool::bytes() const {
  std::size_t total = 0;
  for (const auto& texture : textures_) total += texture->bytes();
  return total;
}

}  // namespace pyrblur::gpu
