#pragma once

#include <mutex>

#include "core/io/write/carried_rows.h"
#include "core/io/write/packer.h"

namespace pyrblur::io {

// Takes the rows of a canvas, and encodes what lies in the output's data window. The rest of that is blank.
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

  // Does the whole part from the input, in place of the calls above.
  void copy_input();
  // Throws Error if rows are missing.
  Losses finish();

 private:
  void pack(const Packer& packer, int y, Range columns, float* pixels, const std::byte* input);
  void open_to(int last);
  void write_blank_rows(int last);

  Window canvas_;
  Range kept_columns_;  // counted from the corner of the canvas
  Range kept_rows_;
  int row_channels_;
  std::size_t pixel_bytes_;
  std::size_t input_pixel_bytes_;
  Packer packer_;
  std::optional<Packer> copier_;  // if the rows have the input's channels
  std::optional<CarriedRows> input_;
  std::vector<std::byte> blank_row_;
  RowsOut stored_;
  int opened_ = 0;  // stored rows
  Range band_;
  std::mutex mutex_;
  Losses losses_;
};

}  // namespace pyrblur::io
