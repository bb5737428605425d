#pragma once

#include "core/io/write/no_data_marker.h"

namespace pyrblur::io {

// Records the information that was lost because the stored pixels could not represent it.
struct Losses {
  Clipped clipped;
  bool transparency = false;
  std::size_t unmarked_no_data = 0;

  bool any() const { return clipped.high > 0 || clipped.low > 0 || transparency || unmarked_no_data > 0; }
  void operator+=(const Losses& more) {
    clipped = {clipped.high + more.clipped.high, clipped.low + more.clipped.low};
    transparency |= more.transparency;
    unmarked_no_data += more.unmarked_no_data;
  }
};

// Builds an output's stored pixels from the processed floats and from the input's stored pixels. A Packer is
// safe to share between threads.
class Packer {
 public:
  // When `copying`, there are no floats and every channel comes from the input.
  Packer(const InputPart& input, const OutputPart& output, bool copying);

  bool needs_input() const { return !exact_.empty() || carried_.has_value() || no_data_.needs_input(); }
  // Returns the encoding of the stored pixels if pack() does nothing but encode the floats as given, and null
  // otherwise.
  const Encoding* encoding() const;
  // Packs a span of one row into `pixels`, and overwrites `floats` in doing so. `floats` or `input` may be
  // null if no channel comes from it. The position, `y` and `columns`, seeds the dither.
  Losses pack(float* floats, const std::byte* input, int y, Range columns, std::byte* pixels) const;

 private:
  // A channel that is copied bit for bit.
  struct Exact {
    std::size_t from;
    std::size_t to;
    std::size_t size;
  };
  struct Term {
    bool is_carried;  // The channel comes from the input, not from the processed floats.
    int channel;
    float weight;
  };
  // A group holds channels that are encoded together.
  struct Group {
    Storage storage;
    std::vector<std::vector<Term>> terms;
    std::vector<float> constants;
    std::vector<std::size_t> offsets;  // These are the channels' byte offsets in a stored pixel.
    PixelEncoder encoder;
    bool takes_floats_whole;  // The processed floats are exactly this group's channels, in order.
  };

  bool is_transparent(const float* floats, const float* carried, int count) const;
  void mix(const Group& group, const float* floats, const float* carried, int count, float* mixed) const;
  Clipped encode(const Group& group, float* floats, int y, Range columns, std::byte* pixels) const;

  std::size_t input_pixel_bytes_;
  std::size_t pixel_bytes_;
  int row_channels_;
  NoDataMarker no_data_;
  std::vector<Exact> exact_;
  std::vector<int> carried_channels_;  // These input channels are converted but not processed.
  std::optional<Unpacker> carried_;
  std::vector<Group> groups_;
  std::optional<Term> dropped_alpha_;
};

}  // namespace pyrblur::io
