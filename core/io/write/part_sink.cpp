#include "core/io/write/part_sink.h"

#include "core/io/codecs/samples.h"
#include "core/parallel.h"

namespace pyrblur::io {

PartSink::PartSink(Reader::State& source, const OutputPart& output, Encoder& encoder, int block_rows,
                   bool parallel_codec, bool copying)
    : canvas_(output.layout.canvas),
      row_channels_(output.row_channels),
      pixel_bytes_(output.stored.pixel_bytes()),
      input_pixel_bytes_(source.inputs[output.layout.source_part].stored.pixel_bytes()),
      packer_(source.inputs[output.layout.source_part], output, copying),
      stored_(encoder, output.stored, block_rows, parallel_codec) {
  if (copying) canvas_ = output.stored.data;
  const auto area_of = [&](const Window& window) {
    return Area{columns_in(canvas_, window), rows_in(canvas_, window)};
  };
  kept_ = area_of(output.stored.data);
  input_area_ = area_of(source.parts[output.layout.source_part].data);
  if (!packer_.needs_input()) return;
  input_ = source.rows_of(output.layout.source_part);
  blank_input_.resize(input_pixel_bytes_ * canvas_.width);
}

void PartSink::begin(Range rows) {
  band_ = rows;
  if (input_) input_->hold(shifted(rows, -input_area_.rows.first));
  const int height = kept_.rows.size();
  const int last = rows.last == canvas_.height ? height : std::clamp(rows.last - kept_.rows.first, 0, height);
  stored_.open_to(last);
  const bool spans_rows = kept_.columns.first >= 0 && kept_.columns.last <= canvas_.width;
  for (; blanked_ < last; ++blanked_) {
    if (spans_rows && within({0, canvas_.height}, blanked_ + kept_.rows.first)) continue;
    std::memset(stored_.row(blanked_), 0, pixel_bytes_ * kept_.columns.size());
  }
}

void PartSink::pack(int y, Range columns, float* pixels, const std::byte* input) {
  const int stored_y = y - kept_.rows.first;
  const Range stored_columns = shifted(columns, -kept_.columns.first);
  const Clipped clipped = packer_.pack(pixels, input, stored_y, stored_columns,
                                       stored_.row(stored_y) + stored_columns.first * pixel_bytes_);
  if (clipped.high > 0) high_ += clipped.high;
  if (clipped.low > 0) low_ += clipped.low;
}

void PartSink::write(int y, Range columns, float* pixels) {
  if (!within(kept_.rows, y)) return;
  const Range kept = clipped(columns, kept_.columns);
  const Range fed = input_ && within(input_area_.rows, y) ? clipped(kept, input_area_.columns)
                                                          : Range{kept.last, kept.last};
  const auto floats_at = [&](int x) {
    return pixels != nullptr ? pixels + (x - columns.first) * row_channels_ : nullptr;
  };
  for (const Range blank : {Range{kept.first, fed.first}, Range{fed.last, kept.last}}) {
    if (blank.size() > 0) pack(y, blank, floats_at(blank.first), blank_input_.data());
  }
  if (fed.size() == 0) return;
  const std::byte* row = input_->row(y - input_area_.rows.first);
  pack(y, fed, floats_at(fed.first), row + (fed.first - input_area_.columns.first) * input_pixel_bytes_);
}

void PartSink::end() { stored_.close_to(blanked_); }

void PartSink::copy() {
  const Shape shape{canvas_.width, canvas_.height, static_cast<int>(pixel_bytes_)};
  for (int first = 0; first < shape.height; first = band_.last) {
    begin({first, std::min(first + band_rows(shape), shape.height)});
    for_each_run(shape, band_, [&](Range rows) {
      for (int y = rows.first; y < rows.last; ++y) write(y, {0, shape.width}, nullptr);
    });
    end();
  }
}

Clipped PartSink::finish() {
  if (band_.last != canvas_.height) throw Error("the output was left unfinished");
  return {high_, low_};
}

}  // namespace pyrblur::io
