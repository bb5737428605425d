#pragma once

#include "core/image/picture.h"
#include "core/io/colour.h"
#include "core/io/no_data.h"

namespace pyrblur::io {

// A part of an input, and what has been decided about it.
struct InputPart {
  Description stored;
  std::vector<int> chosen;  // the channels to process, in the order of the rows
  Layer main;
  ColourCoding colour;
  std::vector<bool> is_light;  // for each channel
  bool has_no_data = false;

  // Linear for alpha and for data.
  Curve curve_of(int channel) const;
  // Whether the stored colour has yet to be weighted by alpha in linear light.
  bool needs_weighting() const { return main.alpha >= 0 && stored.alpha_mode != AlphaMode::premultiplied; }
};

// The curve of a channel of light that is not in the main layer.
Curve curve_by_name(const ColourCoding& colour, std::string_view channel);

// Turns some channels of stored pixels into interleaved floats, with kNoDataBits where there are no data.
// Safe to share between threads.
class Unpacker {
 public:
  enum class Into { stored_values, linear, linear_premultiplied };
  Unpacker(const InputPart& part, const std::vector<int>& channels, Into into);

  void unpack(const std::byte* pixels, int count, float* floats) const;
  // Null unless unpack() only decodes whole pixels.
  const Encoding* encoding() const {
    return is_whole_pixel_ && no_data_.empty() ? &groups_[0].decoder.encoding() : nullptr;
  }

 private:
  // Channels of one type, which are converted together.
  struct Group {
    Storage storage;
    std::vector<std::size_t> offsets;  // in a stored pixel
    std::vector<int> places;           // among the floats
    PixelDecoder decoder;
  };
  void convert(const std::byte* pixels, int count, float* floats) const;
  void unpack_group(const Group& group, const std::byte* pixels, int count, float* floats) const;

  std::size_t pixel_bytes_;
  std::size_t channels_;
  bool is_whole_pixel_;
  std::vector<Group> groups_;
  std::vector<NoDataTest> no_data_;  // for each channel, or none
};

}  // namespace pyrblur::io
