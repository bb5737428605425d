#pragma once

#include <atomic>

#include "core/io/read/reader_state.h"
#include "core/io/write/packer.h"

namespace pyrblur::io {

// Takes the rows of a canvas, and encodes what lies in the output's data window. The rest of that is zero.
class PartSink final : public RowSink {
 public:
  PartSink(Reader::State& source, const OutputPart& output, Encoder& encoder, int block_rows,
           bool parallel_codec, bool copying);

  bool streams() const override { return true; }
  void begin(Range rows) override;
  void write(int y, Range columns, float* pixels) override;
  void end() override;

  // Does the whole part from the input, in place of the calls above.
  void copy();
  // Throws Error if rows are missing. Returns the samples that the stored type could not hold.
  Clipped finish();

 private:
  // Rows and columns count from the corner of the canvas.
  struct Area {
    Range columns;
    Range rows;
  };
  void pack(int y, Range columns, float* pixels, const std::byte* input);

  Window canvas_;
  Area kept_;
  Area input_area_;
  int row_channels_;
  std::size_t pixel_bytes_;
  std::size_t input_pixel_bytes_;
  Packer packer_;
  std::unique_ptr<RowsIn> input_;
  std::vector<std::byte> blank_input_;  // a row of what the input holds outside its data window
  RowsOut stored_;
  Range band_;
  int blanked_ = 0;  // stored rows
  std::atomic<std::size_t> high_ = 0;
  std::atomic<std::size_t> low_ = 0;
};

}  // namespace pyrblur::io
