#pragma once

#include "core/image/picture.h"
#include "core/io/colour.h"
#include "core/io/no_data.h"

namespace pyrblur::io {

// One part of an input file, together with the decisions about how to read it.
struct InputPart {
  Description stored;
  std::vector<int> chosen;  // These channels are processed, in the order that they have in the float rows.
  Layer main;
  ColourCoding colour;
  // This says for each channel whether it holds light, as opposed to alpha or data.
  std::vector<bool> is_light;
  bool has_no_data = false;

  // Returns the transfer curve of a channel. The curve is linear for alpha and for data.
  Curve curve_of(int channel) const;
  // Returns whether the stored colour still has to be premultiplied by alpha in linear light.
  bool needs_weighting() const { return main.alpha >= 0 && stored.alpha_mode != AlphaMode::premultiplied; }
};

// Returns the transfer curve for a channel that holds light but is not in the main layer.
Curve curve_by_name(const ColourCoding& colour, std::string_view channel);

// Converts selected channels of stored pixels to interleaved floats. Missing samples become kNoDataBits. An
// Unpacker is safe to share between threads.
class Unpacker {
 public:
  enum class Into { stored_values, linear, linear_premultiplied };
  Unpacker(const InputPart& part, const std::vector<int>& channels, Into into);

  void unpack(const std::byte* pixels, int count, float* floats) const;
  // Returns the encoding of the stored pixels if unpack() does nothing but decode whole pixels, and null
  // otherwise.
  const Encoding* encoding() const {
    return is_whole_pixel_ && no_data_.empty() ? &groups_[0].decoder.encoding() : nullptr;
  }

 private:
  // A group holds the channels of one sample type, which are converted together.
  struct Group {
    Storage storage;
    std::vector<std::size_t> offsets;  // These are the channels' byte offsets in a stored pixel.
    std::vector<int> places;           // These are the channels' indices in a float pixel.
    PixelDecoder decoder;
  };
  void convert(const std::byte* pixels, int count, float* floats) const;
  void unpack_group(const Group& group, const std::byte* pixels, int count, float* floats) const;

  std::size_t pixel_bytes_;
  std::size_t channels_;
  bool is_whole_pixel_;
  std::vector<Group> groups_;
  std::vector<NoDataTest> no_data_;  // There is one test per channel, or none at all.
};

}  // namespace pyrblur::io
