#pragma once

#include <optional>
#include <vector>

#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Ensures that an output's stored pixels are marked as no-data exactly where the picture has no data. A
// NoDataMarker is safe to share between threads.
class NoDataMarker {
 public:
  // When `copying`, there are no floats, and every channel comes from the input.
  NoDataMarker(const InputPart& input, const OutputPart& output, bool copying);

  bool is_idle() const { return channels_.empty(); }
  bool needs_input() const;

  // Call this before the pixels are encoded. It lists, for each pixel and each channel that can be marked,
  // whether the sample is missing, and then replaces the no-data among `floats` by values that encode as
  // zero.
  void find(float* floats, const std::byte* input, int count, std::vector<bool>& is_missing) const;
  // Call this after the pixels are encoded. It marks the missing samples, and returns how many of them became
  // plain black because the format cannot mark them.
  std::size_t mark(const std::vector<bool>& is_missing, int count, std::byte* pixels) const;

 private:
  struct StoredSample {
    std::size_t offset;
    Storage storage;
  };
  struct Channel {
    StoredSample stored;
    int row;                               // A processed channel has this place among the floats.
    std::optional<NoDataTest> input_test;  // This is set instead for a channel that is copied.
  };
  void keep_off_mark(Storage storage, std::byte* sample) const;

  std::vector<Channel> channels_;
  // This is the channel that is 0 where there is no data, if it must be made anew.
  std::optional<StoredSample> mask_;
  std::optional<double> value_;
  bool is_declared_;
  double step_ = 0;  // This is the distance between the integers that the samples are, or stand for.
  int row_channels_;
  // Each channel of the floats has a value here that stands in for no-data, and is not counted as clipped.
  std::vector<float> stand_ins_;
  std::size_t input_pixel_bytes_;
  std::size_t pixel_bytes_;
};

}  // namespace pyrblur::io
