#include "core/io/row_batches.h"

#include <algorithm>

#include "core/parallel.h"

namespace pyrblur::io {
namespace {

int choose_batch_rows(const Description& part, int block_rows, bool parallel_codec) {
  constexpr std::size_t kBatchBytes = std::size_t{1} << 20;
  const std::size_t shares = parallel_codec ? 2 * thread_count() : 1;
  // A codec may keep something for each row, which would outweigh the rows of a very narrow picture.
  const std::size_t row_cost = std::max<std::size_t>(part.row_bytes(), 512);
  const std::size_t blocks = std::max<std::size_t>(kBatchBytes / row_cost / block_rows, 1) * shares;
  return static_cast<int>(std::min<std::size_t>(blocks * block_rows, part.data.height));
}

}  // namespace

RowBatches::RowBatches(const Description& part, int block_rows, bool parallel_codec)
    : row_bytes_(part.row_bytes()),
      height_(part.data.height),
      batch_rows_(choose_batch_rows(part, block_rows, parallel_codec)) {}

std::size_t RowBatches::bytes_for(int rows) const {
  return row_bytes_ * std::min<std::size_t>(2UL * batch_rows_ + rows, height_);
}

int RowBatches::rows_ahead(int rows) const {
  constexpr std::size_t kMostBytes = std::size_t{48} << 20;
  return static_cast<int>(std::min<std::size_t>(rows, kMostBytes / row_bytes_));
}

std::vector<RowBatches::Batch> RowBatches::extend_to(int last) {
  std::vector<Batch> added;
  while (end_ < std::min(last, height_)) {
    if (spare_.empty())
      spare_.push_back(std::make_unique_for_overwrite<std::byte[]>(row_bytes_ * batch_rows_));
    held_.push_back(std::move(spare_.back()));
    spare_.pop_back();
    added.push_back({{end_, std::min(end_ + batch_rows_, height_)}, held_.back().get()});
    end_ = added.back().rows.last;
  }
  return added;
}

std::vector<RowBatches::Batch> RowBatches::above(int last) const {
  std::vector<Batch> batches;
  for (int y = first_; y < end_; y += batch_rows_) {
    const Range rows{y, std::min(y + batch_rows_, height_)};
    if (rows.last <= last) batches.push_back({rows, row(y)});
  }
  return batches;
}

void RowBatches::drop_above(int last) {
  while (!held_.empty() && std::min(first_ + batch_rows_, height_) <= last) {
    spare_.push_back(std::move(held_.front()));
    held_.pop_front();
    first_ += batch_rows_;
  }
}

RowsIn::RowsIn(std::shared_ptr<Decoder> decoder, int part, bool parallel_codec)
    : decoder_(std::move(decoder)),
      parallel_codec_(parallel_codec),
      batches_(decoder_->parts[part], decoder_->parts[part].block_rows, parallel_codec) {
  decoder_->start(part);
}

void RowsIn::decode(const std::vector<RowBatches::Batch>& batches) {
  for (const auto& batch : batches) decoder_->read(batch.rows, batch.pixels);
}

void RowsIn::hold(Range rows) {
  const int last = std::min(rows.last, batches_.height());
  if (last <= decoded_ || rows.size() <= 0) return;
  ahead_.wait();
  // A batch at a time, so that a short file that claims a vast size fails before the memory is taken.
  batches_.drop_above(rows.first);
  while (batches_.end() < last) {
    decode(batches_.extend_to(batches_.end() + 1));
    batches_.drop_above(rows.first);
  }
  decoded_ = batches_.end();
  if (parallel_codec_ || decoded_ == batches_.height()) return;
  ahead_.offer([this, next = batches_.extend_to(last + batches_.rows_ahead(rows.size()))] { decode(next); });
}

RowsOut::RowsOut(Encoder& encoder, const Description& part, int block_rows, bool parallel_codec)
    : encoder_(encoder), parallel_codec_(parallel_codec), batches_(part, block_rows, parallel_codec) {}

void RowsOut::close_to(int last) {
  behind_.wait();
  batches_.drop_above(offered_);
  const std::vector<RowBatches::Batch> finished = batches_.above(last);
  if (finished.empty()) return;
  offered_ = finished.back().rows.last;
  const auto encode = [this, finished] {
    for (const auto& batch : finished) encoder_.write(batch.rows, batch.pixels);
  };
  if (!parallel_codec_ && offered_ < batches_.height()) return behind_.offer(encode);
  encode();
  batches_.drop_above(offered_);
}

}  // namespace pyrblur::io
