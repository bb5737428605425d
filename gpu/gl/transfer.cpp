#include "gpu/gl/transfer.h"

#include <algorithm>

#include "core/parallel.h"
#include "gpu/device.h"
#include "gpu/gl/context.h"

namespace pyrblur::gpu {
namespace {

// The rows of an image, in runs of a few megabytes of texels.
class Strips {
 public:
  Strips(Shape image, const Texture& texture)
      : texels_{image.width, image.height, texture.components},
        height_(static_cast<int>(kSamples / texels_.row_samples()) + 1) {}

  int count() const { return ceil_div(texels_.height, height_); }
  Range rows(int strip) const { return {strip * height_, std::min((strip + 1) * height_, texels_.height)}; }
  Shape shape(int strip) const { return {texels_.width, rows(strip).size(), texels_.channels}; }
  GLsizeiptr bytes(int strip) const { return static_cast<GLsizeiptr>(shape(strip).float_bytes()); }

 private:
  static constexpr std::size_t kSamples = std::size_t{1} << 20;
  Shape texels_;
  int height_;
};

// A bound pixel buffer changes the meaning of every pointer given to GL, so none may stay bound.
class BoundBuffer {
 public:
  BoundBuffer(GLenum target, GLuint buffer) : target_(target) { glBindBuffer(target, buffer); }
  ~BoundBuffer() { glBindBuffer(target_, 0); }
  BoundBuffer(const BoundBuffer&) = delete;
  BoundBuffer& operator=(const BoundBuffer&) = delete;

  View map(Shape shape, GLbitfield access) const {
    void* memory = glMapBufferRange(target_, 0, static_cast<GLsizeiptr>(shape.float_bytes()), access);
    check_gl("moving pixels");
    if (memory == nullptr) throw DeviceError("the driver cannot map a pixel buffer");
    return {static_cast<float*>(memory), shape, static_cast<std::ptrdiff_t>(shape.row_samples())};
  }

  void unmap() const {
    if (!glUnmapBuffer(target_)) throw DeviceError("the driver lost a pixel buffer's contents");
  }

 private:
  GLenum target_;
};

// Copies `count` channels of each pixel, from and to those that the views start at.
void copy_channels(ConstView from, View to, int count) {
  const int from_step = from.shape.channels;
  const int to_step = to.shape.channels;
  for_each_row(to.shape, [&](int y) {
    const float* source = from.row(y);
    float* target = to.row(y);
    if (from_step == count && to_step == count) {
      std::copy_n(source, to.shape.row_samples(), target);
      return;
    }
    for (int x = 0; x < to.shape.width; ++x, source += from_step, target += to_step) {
      for (int channel = 0; channel < 4; ++channel) {
        if (channel < count) target[channel] = source[channel];
      }
    }
  });
}

template <class Sample>
BasicView<Sample> strip_of(BasicView<Sample> image, Range rows, Range channels) {
  BasicView<Sample> strip = image.crop({0, image.shape.width}, rows);
  strip.data += channels.first;
  return strip;
}

}  // namespace

Transfer::Transfer() {
  glGenBuffers(2, upload_buffers_.data());
  glGenBuffers(2, read_buffers_.data());
}

// Components beyond `channels` are left unset. They never mix with the others, and are not read back.
void Transfer::upload(ConstView image, Range channels, const Texture& texture) {
  const Strips strips(image.shape, texture);
  glBindTexture(GL_TEXTURE_2D, texture.name);
  for (int strip = 0; strip < strips.count(); ++strip) {
    const Range rows = strips.rows(strip);
    const BoundBuffer buffer(GL_PIXEL_UNPACK_BUFFER, upload_buffers_[strip % 2]);
    // Fresh storage, so that mapping it need not wait for the strip that the device is still reading.
    glBufferData(GL_PIXEL_UNPACK_BUFFER, strips.bytes(strip), nullptr, GL_STREAM_DRAW);
    copy_channels(strip_of(image, rows, channels),
                  buffer.map(strips.shape(strip), GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT),
                  channels.size());
    buffer.unmap();
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, rows.first, image.shape.width, rows.size(), texture.format(),
                    GL_FLOAT, nullptr);
    glFlush();
  }
  check_gl("uploading pixels");
}

void Transfer::read_back(const Texture& texture, Range channels, View image) {
  const Strips strips(image.shape, texture);
  glBindFramebuffer(GL_FRAMEBUFFER, texture.framebuffer);
  const auto request = [&](int strip) {
    const Range rows = strips.rows(strip);
    const BoundBuffer buffer(GL_PIXEL_PACK_BUFFER, read_buffers_[strip % 2]);
    glBufferData(GL_PIXEL_PACK_BUFFER, strips.bytes(strip), nullptr, GL_STREAM_READ);
    glReadPixels(0, rows.first, image.shape.width, rows.size(), texture.format(), GL_FLOAT, nullptr);
    glFlush();
  };

  request(0);
  for (int strip = 0; strip < strips.count(); ++strip) {
    if (strip + 1 < strips.count()) request(strip + 1);
    const BoundBuffer buffer(GL_PIXEL_PACK_BUFFER, read_buffers_[strip % 2]);
    copy_channels(buffer.map(strips.shape(strip), GL_MAP_READ_BIT),
                  strip_of(image, strips.rows(strip), channels), channels.size());
    buffer.unmap();
  }
  check_gl("reading pixels back");
}

}  // namespace pyrblur::gpu
