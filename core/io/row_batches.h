#pragma once

#include <deque>

#include "core/io/background.h"
#include "core/io/codecs/codec.h"

// These classes buffer stored rows between a codec, which works in blocks of rows, and the blur, which works
// in bands.
namespace pyrblur::io {

// A sliding window over the rows of a part. The window moves down in batches of whole codec blocks, and
// reuses the memory of the batches that it drops.
class RowBatches {
 public:
  struct Batch {
    Range rows;
    std::byte* pixels;
  };

  RowBatches(const Description& part, int block_rows, bool parallel_codec);
  // Returns the most memory that is needed to hold `rows` rows.
  std::size_t bytes_for(int rows) const;

  // Adds uninitialised batches until the window reaches row `last`, and returns the new batches.
  std::vector<Batch> extend_to(int last);
  // Returns the batches that lie wholly above row `last`.
  std::vector<Batch> above(int last) const;
  void drop_above(int last);

  // Returns how many rows to decode in advance while `rows` rows are held.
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

// Decodes rows on demand. If a thread is idle, it also decodes the following rows in the background.
// `parallel_codec` says that the codec uses all the threads itself, so it gets larger batches and no
// background work.
class RowsIn {
 public:
  RowsIn(std::shared_ptr<Decoder> decoder, int part, bool parallel_codec);

  // Makes `rows` available through row(). Neither end of the range may move up from one call to the next.
  // Rows outside the part are ignored, and so is an empty range.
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

// Encodes finished rows. If a thread is idle, the encoding runs in the background while the next rows are
// computed. As for RowsIn, a parallel codec never runs in the background.
class RowsOut {
 public:
  RowsOut(Encoder& encoder, const Description& part, int block_rows, bool parallel_codec);

  // Makes room for the rows above `last`.
  void open_to(int last) { batches_.extend_to(last); }
  std::byte* row(int y) const { return batches_.row(y); }
  // Declares that the rows above `last` are finished. It waits for the previous batch, and then encodes these
  // rows in the background, unless they end the part.
  void close_to(int last);

 private:
  Encoder& encoder_;
  bool parallel_codec_;
  RowBatches batches_;
  int offered_ = 0;
  Background behind_;
};

}  // namespace pyrblur::io
