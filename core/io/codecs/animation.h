#pragma once

#include <cstdint>
#include <span>

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

using Rgba = std::array<std::uint8_t, 4>;

// For formats whose frames are patches on what went before. Each part is a whole frame, as it is shown, in
// 8-bit RGB or RGBA.
class AnimationDecoder : public Decoder {
 public:
  void start(int part) final { wanted_ = part; }
  void read(Range rows, std::byte* pixels) final;

 protected:
  enum class Disposal { keep, clear, restore };
  struct Patch {
    Window area;  // within the picture
    Disposal disposal = Disposal::keep;
    bool blends = true;  // rather than replacing what is there
  };

  // `frame` gives the size and whatever else the frames share.
  void add_frame(Description frame, const Patch& patch, double seconds);
  // Called in order, from 0. Fills the patch's area.
  virtual void decode_patch(int index, const Patch& patch, Rgba* pixels) = 0;

 private:
  void advance();

  std::vector<Patch> patches_;
  std::vector<Rgba> canvas_;
  std::vector<Rgba> saved_;
  int wanted_ = 0;
  int next_ = 0;
};

// Frames that come from a format without a clock get a tenth of a second.
inline double seconds_of(const Description& frame) { return frame.frame_seconds.value_or(0.1); }

// Gives frames whole ticks, so that their rounding errors do not add up.
class FrameClock {
 public:
  explicit FrameClock(double ticks_per_second) : rate_(ticks_per_second) {}
  // The slowest clock that is exact for all of them, if there is one with up to `most` ticks a second.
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
