#pragma once

#include "core/image/picture_io.h"
#include "core/io/read/stored_file.h"

namespace pyrblur::io {

// An input's stored pixels, where they lie on the canvas of an output: the nearest ones if it was resized,
// and zero outside the input's data window.
class CarriedRows {
 public:
  CarriedRows(StoredFile& source, int part, const Placement& placement, const Window& canvas);

  // Rows count from the top of the canvas, and come in bands from top to bottom.
  void hold(Range rows);
  const std::byte* pixel(int x, int y) const;

  // The memory that it needs beside the decoder's.
  static std::size_t bytes(const Description& input, const PartLayout& layout, int rows);

 private:
  void gather(const std::byte* from, std::byte* to) const;

  std::unique_ptr<RowsIn> input_;
  Window data_;
  std::size_t pixel_bytes_;
  Placement placement_;
  Window canvas_;
  bool is_direct_;  // the input's rows can be used where they are
  std::vector<std::byte> band_;
  int first_row_ = 0;
};

}  // namespace pyrblur::io
