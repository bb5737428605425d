#pragma once

#include <cstdint>
#include <span>

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

using Rgba = std::array<std::uint8_t, 4>;

// The base of the decoders for animations whose frames are patches drawn over the previous frame. Each part
// is a fully composited frame, in 8-bit RGB or RGBA.
class AnimationDecoder : public Decoder {
 public:
  void start(int part) final { wanted_ = part; }
  void read(Range rows, std::byte* pixels) final;

 protected:
  // Says what happens to a patch's area before the next frame is drawn.
  enum class Disposal { keep, clear, restore };
  struct Patch {
    Window area;  // The area lies within the picture.
    Disposal disposal = Disposal::keep;
    bool blends = true;  // The patch is blended over the canvas. Otherwise it replaces the pixels.
  };

  // Appends a frame. `frame` gives the size and the other properties that all frames share.
  void add_frame(Description frame, const Patch& patch, double seconds);
  // Decodes the pixels of the patch's area into `pixels`. The calls come in order of `index`, starting at 0.
  virtual void decode_patch(int index, const Patch& patch, Rgba* pixels) = 0;

 private:
  void advance();

  std::vector<Patch> patches_;
  std::vector<Rgba> canvas_;
  std::vector<Rgba> saved_;
  int wanted_ = 0;
  int next_ = 0;
};

// Returns a frame's duration. Frames from a format without timing last a tenth of a second.
inline double seconds_of(const Description& frame) { return frame.frame_seconds.value_or(0.1); }

// Converts frame durations to whole ticks in such a way that the rounding errors do not accumulate.
class FrameClock {
 public:
  explicit FrameClock(double ticks_per_second) : rate_(ticks_per_second) {}
  // Returns the lowest rate, in ticks a second, that represents every frame's duration exactly. Returns
  // `most` if no lower rate does.
  static int rate_for(std::span<const Description> frames, int most);

  std::int64_t ticks_of(const Description& frame) {
    const std::int64_t before = std::llround(elapsed_ * rate_);
    return std::llround((elapsed_ += seconds_of(frame)) * rate_) - before;
  }

 private:
  double rate_;
  double elapsed_ = 0;
};

}  // namespace pyrblur::io
