#pragma once

#include <deque>

#include "core/io/background.h"
#include "core/io/codecs/codec.h"

// Stored rows on their way between a codec, which works in blocks, and the blur, which works in bands.
namespace pyrblur::io {

// A window that slides down a part, in batches of whole blocks whose memory is used again.
class RowBatches {
 public:
  struct Batch {
    Range rows;
    std::byte* pixels;
  };

  RowBatches(const Description& part, int block_rows, bool parallel_codec);
  // The most memory that holding `rows` rows takes.
  std::size_t bytes_for(int rows) const;

  // Adds batches, their pixels unset, until the window reaches row `last`, and returns the new ones.
  std::vector<Batch> extend_to(int last);
  // The batches that lie wholly above row `last`.
  std::vector<Batch> above(int last) const;
  void drop_above(int last);

  // How many rows to decode ahead, when `rows` are held.
  int rows_ahead(int rows) const;

  int end() const { return end_; }
  int height() const { return height_; }
  std::byte* row(int y) const {
    return held_[(y - first_) / batch_rows_].get() + (y - first_) % batch_rows_ * row_bytes_;
  }

 private:
  std::size_t row_bytes_;
  int height_;
  int batch_rows_;
  int first_ = 0;
  int end_ = 0;
  std::deque<std::unique_ptr<std::byte[]>> held_;
  std::vector<std::unique_ptr<std::byte[]>> spare_;
};

// Decodes the rows asked for, and the next ones meanwhile if a thread is idle.
class RowsIn {
 public:
  RowsIn(std::shared_ptr<Decoder> decoder, int part, bool parallel_codec);

  // Neither end of the range ever moves up. Rows outside the part are ignored, and so is an empty range.
  void hold(Range rows);
  const std::byte* row(int y) const { return batches_.row(y); }

 private:
  void decode(const std::vector<RowBatches::Batch>& batches);

  std::shared_ptr<Decoder> decoder_;
  bool parallel_codec_;
  RowBatches batches_;
  int decoded_ = 0;
  Background ahead_;
};

// Encodes finished rows, while the next are being made if a thread is idle.
class RowsOut {
 public:
  RowsOut(Encoder& encoder, const Description& part, int block_rows, bool parallel_codec);

  // Makes room for the rows above `last`.
  void open_to(int last) { batches_.extend_to(last); }
  std::byte* row(int y) const { return batches_.row(y); }
  // The rows above `last` are finished. Returns at once, unless they are the part's last.
  void close_to(int last);

 private:
  Encoder& encoder_;
  bool parallel_codec_;
  RowBatches batches_;
  int offered_ = 0;
  Background behind_;
};

}  // namespace pyrblur::io
