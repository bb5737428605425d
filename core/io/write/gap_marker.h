#pragma once

#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Makes stored pixels hold no data where the input's held none, and nowhere else. Safe to share between
// threads.
class GapMarker {
 public:
  // Unless `looks_at_input`, it is known that nothing is missing there.
  GapMarker(const InputPart& input, const OutputPart& output, bool looks_at_input);

  bool needs_input() const { return looks_at_input_ && !channels_.empty(); }
  // Returns how many gaps became plain black, in a format that cannot mark them.
  std::size_t mark(const std::byte* input, int count, std::byte* pixels) const;

 private:
  struct Channel {
    NoDataTest is_missing;
    std::size_t offset;
    Storage storage;
  };
  void keep_off_mark(const Channel& channel, std::byte* sample) const;

  std::vector<Channel> channels_;
  bool looks_at_input_;
  bool is_declared_;
  double value_;
  double step_ = 0;  // between the integers that the samples are, or stand for
  std::size_t input_pixel_bytes_;
  std::size_t pixel_bytes_;
};

}  // namespace pyrblur::io
