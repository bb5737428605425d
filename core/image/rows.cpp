#include "core/image/rows.h"

#include <algorithm>
#include <vector>

#include "core/parallel.h"

namespace pyrblur {

namespace {

thread_local std::vector<std::vector<float>> spare_scratch;

}  // namespace

Scratch::Scratch(std::size_t samples) {
  if (!spare_scratch.empty()) {
    memory_ = std::move(spare_scratch.back());
    spare_scratch.pop_back();
  }
  if (memory_.size() < samples) memory_.resize(samples);
}

Scratch::~Scratch() {
  // The row of a freakishly wide picture should not stay for the rest of the run.
  constexpr std::size_t kMostKeptSamples = 1 << 18;
  if (memory_.size() <= kMostKeptSamples) spare_scratch.push_back(std::move(memory_));
}

void RowSink::copy(const RowSource& source, int y, Range columns) {
  const std::size_t channels = source.shape().channels;
  float* const row = memory(y);
  Scratch scratch(row != nullptr ? 0 : columns.size() * channels);
  float* const target = row != nullptr ? row + columns.first * channels : scratch.data();
  const float* pixels = source.read(y, columns, target);
  if (pixels != target) std::copy_n(pixels, columns.size() * channels, target);
  if (row == nullptr) write(y, columns, target);
}

void ViewSink::write(int y, Range columns, float* pixels) {
  std::copy_n(pixels, static_cast<std::size_t>(columns.size()) * view_.shape.channels,
              view_.pixel(columns.first, y));
}

int band_rows(const Shape& shape) {
  constexpr std::size_t kSamplesPerBand = std::size_t{2} << 20;
  // A band's height is a multiple of this unit, which the block heights of codecs divide.
  constexpr std::size_t kUnit = 64;
  // A narrow picture's rows take a cache line each, and a very wide one's are too large to hold a whole unit
  // of.
  const std::size_t rows = kSamplesPerBand / shape.padded_row_samples();
  return static_cast<int>(rows >= kUnit / 2 ? std::max(rows / kUnit, std::size_t{1}) * kUnit
                                            : std::max<std::size_t>(rows, 1));
}

Pump start_copy(RowSource& source, RowSink& sink) {
  const Shape shape = source.shape();
  const int band = source.streams() || sink.streams() ? band_rows(shape) : shape.height;
  return [&source, &sink, shape, band, rows = Range()]() mutable {
    rows = {rows.last, std::min(rows.last + band, shape.height)};
    source.hold(rows);
    sink.begin(rows);
    for_each_run(shape, rows, [&](Range run) {
      for (int y = run.first; y < run.last; ++y) sink.RowSink::copy(source, y, {0, shape.width});
    });
    sink.end();
    return rows.last < shape.height;
  };
}

ConstView whole_of(RowSource& source, Image& copy) {
  if (const std::optional<ConstView> view = source.whole()) return *view;
  return copy = read_all(source);
}

Image read_all(RowSource& source) {
  Image image(source.shape());
  ViewSink sink(image.view());
  copy_rows(source, sink);
  return image;
}

void write_all(ConstView image, RowSink& sink) {
  ViewSource source(image);
  copy_rows(source, sink);
}

}  // namespace pyrblur
