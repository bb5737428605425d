#pragma once

#include <mutex>

#include "core/io/write/carried_rows.h"
#include "core/io/write/packer.h"

namespace pyrblur::io {

// Receives the rows of a canvas, and encodes the pixels that lie in the output's data window. Any part of the
// data window that the canvas does not cover is written blank.
class PartSink final : public RowSink {
 public:
  PartSink(StoredFile& source, const OutputPart& output, Encoder& encoder, int block_rows,
           bool parallel_codec, bool copying);

  bool streams() const override { return true; }
  void begin(Range rows) override;
  void write(int y, Range columns, float* pixels) override;
  void copy(const RowSource& source, int y, Range columns) override;
  const Encoding* encoding() const override;
  std::byte* stored_row(int y) override { return stored_.row(y); }
  void end() override { stored_.close_to(opened_); }

  // Copies the whole part from the input. Call this instead of the RowSink methods.
  void copy_input();
  // Ends the part, and returns what its pixels could not represent. Throws Error if rows are missing.
  Losses finish();

 private:
  void pack(const Packer& packer, int y, Range columns, float* pixels, const std::byte* input);
  void open_to(int last);
  void write_blank_rows(int last);

  Window canvas_;
  Range kept_columns_;  // The kept columns and rows are counted from the corner of the canvas.
  Range kept_rows_;
  int row_channels_;
  std::size_t pixel_bytes_;
  std::size_t input_pixel_bytes_;
  Packer packer_;
  std::optional<Packer> copier_;  // This is set if the rows have the input's channels.
  std::optional<CarriedRows> input_;
  std::vector<std::byte> blank_row_;
  RowsOut stored_;
  int opened_ = 0;  // Room has been made for this many stored rows.
  Range band_;
  std::mutex mutex_;
  Losses losses_;
};

}  // namespace pyrblur::io
