#include "gpu/gl/transfer.h"

#include <fmt/format.h>

#include <algorithm>

#include "gpu/gl/context.h"
#include "gpu/gl/shaders.h"

namespace pyrblur::gpu {
namespace {

// These constants give the size of a strip's texture. Its 1 MB hold at least two rows of the widest image.
constexpr int kLineTexels = 1024;  // as in the shaders
constexpr int kLines = 64;

GLuint create_strip() {
  const GLuint texture = create_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32UI, kLineTexels, kLines, 0, GL_RGBA_INTEGER, GL_UNSIGNED_INT,
               nullptr);
  return texture;
}

struct Strip {
  Range rows;
  int lines;     // lines of the texture; the last runs on into the rows that follow
  void* offset;  // the position in the buffer, as GL takes it
};

void for_each_strip(const Packing& packing, Size size, const auto& move) {
  const int row_texels = static_cast<int>(packing.row_texels(size.x));
  const int height = kLineTexels * kLines / row_texels;
  for (int first = 0; first < size.y; first += height) {
    const Range rows{first, std::min(first + height, size.y)};
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    void* offset = reinterpret_cast<void*>(Packing::kTexelBytes * row_texels * first);
    move(Strip{rows, ceil_div(rows.size() * row_texels, kLineTexels), offset});
  }
}

void draw(int width, Range rows) {
  glViewport(0, rows.first, width, rows.size());
  glScissor(0, rows.first, width, rows.size());
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

}  // namespace

Transfer::Transfer(Api api)
    : programs_(api),
      strip_up_(create_strip()),
      strip_down_(create_strip()),
      framebuffer_(create_framebuffer(GL_TEXTURE_2D, strip_down_)) {}

std::size_t Transfer::buffer_bytes(const Packing& packing, Size size) {
  return Packing::kTexelBytes * (packing.row_texels(size.x) * size.y + kLineTexels);
}

// Either shader reads the first texture unit, which is where its sampler points unless it is set.
Program Transfer::use(const char* shader, const Packing& packing, Size size) {
  std::string defines =
      fmt::format("#define BITS {}\n#define IS_HALF {}\n#define CHANNELS {}\n#define SRGB_CHANNELS {}\n",
                  8 * sample_bytes(packing.type), packing.type == SampleType::f16, packing.channels,
                  packing.srgb_channels);
  if (packing.straight_alpha >= 0)
    defines += fmt::format("#define STRAIGHT_ALPHA {}\n", packing.straight_alpha);
  const Program program = programs_.use(GL_FRAGMENT_SHADER, shader, defines);
  program.set("row_texels", static_cast<int>(packing.row_texels(size.x)));
  program.set("size", size);
  glBindSampler(0, 0);
  return program;
}

void Transfer::upload(const Buffer& buffer, const Packing& packing, const Surface& image) {
  const Program program = use(shaders::unpack, packing, image.size);
  const BoundBuffer bound(buffer);
  glBindTexture(GL_TEXTURE_2D, strip_up_);
  glBindFramebuffer(GL_FRAMEBUFFER, image.texture->framebuffer);
  for_each_strip(packing, image.size, [&](const Strip& strip) {
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, kLineTexels, strip.lines, GL_RGBA_INTEGER, GL_UNSIGNED_INT,
                    strip.offset);
    program.set("first_row", strip.rows.first);
    draw(image.size.x, strip.rows);
  });
  check_gl("uploading pixels");
}

void Transfer::read_back(const Surface& image, const Packing& packing, const Buffer& buffer) {
  const Program program = use(shaders::pack, packing, image.size);
  const BoundBuffer bound(buffer);
  glBindTexture(image.texture->target, image.texture->name);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  for_each_strip(packing, image.size, [&](const Strip& strip) {
    program.set("first_row", strip.rows.first);
    draw(kLineTexels, {0, strip.lines});
    glReadPixels(0, 0, kLineTexels, strip.lines, GL_RGBA_INTEGER, GL_UNSIGNED_INT, strip.offset);
  });
  check_gl("reading pixels back");
}

void Transfer::submit_again() const {
  constexpr GLuint kZeros[4] = {};
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  glScissor(0, 0, 1, 1);
  glClearBufferuiv(GL_COLOR, 0, kZeros);
  glFinish();
}

}  // namespace pyrblur::gpu
