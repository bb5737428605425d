#pragma once

#include "core/io/write/no_data_marker.h"

namespace pyrblur::io {

// What stored pixels could not hold.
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

// Makes stored pixels from processed floats and from the input's own pixels. Safe to share between threads.
class Packer {
 public:
  // When `copying`, there are no floats and every channel comes from the input.
  Packer(const InputPart& input, const OutputPart& output, bool copying);

  bool needs_input() const { return !exact_.empty() || carried_.has_value() || no_data_.needs_input(); }
  // Null unless pack() only encodes the floats as they come.
  const Encoding* encoding() const;
  // Clobbers `floats`. Either source may be null where nothing comes from it. The position seeds the dither.
  Losses pack(float* floats, const std::byte* input, int y, Range columns, std::byte* pixels) const;

 private:
  // A channel that is copied bit for bit.
  struct Exact {
    std::size_t from;
    std::size_t to;
    std::size_t size;
  };
  struct Term {
    bool is_carried;  // rather than processed
    int channel;
    float weight;
  };
  // Channels that are encoded together.
  struct Group {
    Storage storage;
    std::vector<std::vector<Term>> terms;
    std::vector<float> constants;
    std::vector<std::size_t> offsets;  // in a stored pixel
    PixelEncoder encoder;
    bool takes_floats_whole;  // the processed floats are its channels, in order
  };

  bool is_transparent(const float* floats, const float* carried, int count) const;
  void mix(const Group& group, const float* floats, const float* carried, int count, float* mixed) const;
  Clipped encode(const Group& group, float* floats, int y, Range columns, std::byte* pixels) const;

  std::size_t input_pixel_bytes_;
  std::size_t pixel_bytes_;
  int row_channels_;
  NoDataMarker no_data_;
  std::vector<Exact> exact_;
  std::vector<int> carried_channels_;  // of the input, unprocessed but converted
  std::optional<Unpacker> carried_;
  std::vector<Group> groups_;
  std::optional<Term> dropped_alpha_;
};

}  // namespace pyrblur::io
