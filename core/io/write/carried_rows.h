#pragma once

#include "core/image/picture_io.h"
#include "core/io/read/stored_file.h"

namespace pyrblur::io {

// Provides an input's stored pixels at their positions on an output's canvas, for the channels that are
// copied without processing. A resized picture is sampled by nearest neighbour. Pixels outside the input's
// data window are zero.
class CarriedRows {
 public:
  CarriedRows(StoredFile& source, int part, const Placement& placement, const Window& canvas);

  // Makes `rows` available through pixel(). Rows are counted from the top of the canvas, and the bands must
  // be requested from top to bottom.
  void hold(Range rows);
  const std::byte* pixel(int x, int y) const;

  // Returns the memory that this class needs in addition to the decoder's.
  static std::size_t bytes(const Description& input, const PartLayout& layout, int rows);

 private:
  void gather(const std::byte* from, std::byte* to) const;

  std::unique_ptr<RowsIn> input_;
  Window data_;
  std::size_t pixel_bytes_;
  Placement placement_;
  PerAxis<bool> is_mirrored_;
  Window canvas_;
  bool is_direct_;  // The input's rows can be used in place, without a copy.
  std::vector<std::byte> band_;
  int first_row_ = 0;
};

}  // namespace pyrblur::io
