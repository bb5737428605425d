#pragma once

#include <cstdint>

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
  void add_frame(Description frame, const Patch& patch, int milliseconds);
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

// For frames that come from a format without a clock.
inline int milliseconds_of(const Description& frame) {
  return frame.frame_milliseconds > 0 ? frame.frame_milliseconds : 100;
}

}  // namespace pyrblur::io
