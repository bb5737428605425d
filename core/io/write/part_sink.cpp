#include "core/io/write/part_sink.h"

#include "core/parallel.h"

namespace pyrblur::io {

PartSink::PartSink(StoredFile& source, const OutputPart& output, Encoder& encoder, int block_rows,
                   bool parallel_codec, bool copying)
    : canvas_(copying ? output.stored.data : output.layout.canvas),
      kept_columns_(columns_in(canvas_, output.stored.data)),
      kept_rows_(rows_in(canvas_, output.stored.data)),
      row_channels_(copying ? 0 : static_cast<int>(output.layout.picture.channels.size())),
      pixel_bytes_(output.stored.pixel_bytes()),
      input_pixel_bytes_(source.parts()[output.layout.source_part].stored.pixel_bytes()),
      packer_(source.parts()[output.layout.source_part], output, copying),
      stored_(encoder, output.stored, block_rows, parallel_codec) {
  const int part = output.layout.source_part;
  if (!copying && !output.has_new_channels) copier_.emplace(source.parts()[part], output, true);
  if (packer_.needs_input()) input_.emplace(source, part, output.layout.picture.placement, canvas_);
  if (overlap(canvas_, output.stored.data) == output.stored.data) return;
  const int width = kept_columns_.size();
  blank_row_.resize(pixel_bytes_ * width);
  losses_ = packer_.pack(std::vector<float>(1UL * row_channels_ * width).data(),
                         std::vector<std::byte>(input_pixel_bytes_ * width).data(), 0, {0, width},
                         blank_row_.data());
}

void PartSink::open_to(int last) {
  stored_.open_to(last);
  const bool spans_rows = kept_columns_.first >= 0 && kept_columns_.last <= canvas_.width;
  for (; opened_ < last; ++opened_) {
    if (!spans_rows || !within({0, canvas_.height}, opened_ + kept_rows_.first))
      std::copy(blank_row_.begin(), blank_row_.end(), stored_.row(opened_));
  }
}

// Writes blank rows a few at a time, because a small picture may lie in a vast frame.
void PartSink::write_blank_rows(int last) {
  constexpr int kRows = 16;
  for (last = std::min(last, kept_rows_.size()); opened_ < last; end())
    open_to(std::min(opened_ + kRows, last));
}

void PartSink::begin(Range rows) {
  band_ = rows;
  write_blank_rows(-kept_rows_.first);
  if (input_) input_->hold(rows);
  open_to(std::clamp(rows.last - kept_rows_.first, 0, kept_rows_.size()));
}

void PartSink::pack(const Packer& packer, int y, Range columns, float* pixels, const std::byte* input) {
  const int stored_y = y - kept_rows_.first;
  const Range stored_columns = shifted(columns, -kept_columns_.first);
  const Losses losses = packer.pack(pixels, input, stored_y, stored_columns,
                                    stored_.row(stored_y) + stored_columns.first * pixel_bytes_);
  if (!losses.any()) return;
  const std::lock_guard lock(mutex_);
  losses_ += losses;
}

void PartSink::write(int y, Range columns, float* pixels) {
  const Range kept = clipped(columns, kept_columns_);
  if (!within(kept_rows_, y) || kept.size() == 0) return;
  pack(packer_, y, kept, pixels + (kept.first - columns.first) * row_channels_,
       input_ ? input_->pixel(kept.first, y) : nullptr);
}

void PartSink::copy(const RowSource& source, int y, Range columns) {
  const Range kept = clipped(columns, kept_columns_);
  if (!within(kept_rows_, y) || kept.size() == 0) return;
  const std::byte* const input = source.stored(y, kept);
  if (input == nullptr || !copier_) return RowSink::copy(source, y, kept);
  pack(*copier_, y, kept, nullptr, input);
}

const Encoding* PartSink::encoding() const {
  const bool keeps_all = kept_columns_ == Range{0, canvas_.width} && kept_rows_ == Range{0, canvas_.height};
  return keeps_all ? packer_.encoding() : nullptr;
}

void PartSink::copy_input() {
  const Shape shape{canvas_.width, canvas_.height,
                    static_cast<int>(std::max(pixel_bytes_, input_pixel_bytes_))};
  for (int first = 0; first < shape.height; first = band_.last) {
    begin({first, std::min(first + band_rows(shape), shape.height)});
    for_each_run(shape, band_, [&](Range rows) {
      for (int y = rows.first; y < rows.last; ++y) write(y, {0, shape.width}, nullptr);
    });
    end();
  }
}

Losses PartSink::finish() {
  if (band_.last != canvas_.height) throw Error("the output was left unfinished");
  write_blank_rows(kept_rows_.size());
  return losses_;
}

}  // namespace pyrblur::io
