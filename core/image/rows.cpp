#include "core/image/rows.h"

#include <algorithm>
#include <vector>

#include "core/parallel.h"

namespace pyrblur {

void ViewSink::write(int y, Range columns, float* pixels) {
  std::copy_n(pixels, static_cast<std::size_t>(columns.size()) * view_.shape.channels,
              view_.pixel(columns.first, y));
}

int band_rows(const Shape& shape) {
  constexpr std::size_t kSamplesPerBand = std::size_t{4} << 20;
  // A multiple of the block heights that codecs use.
  constexpr std::size_t kUnit = 64;
  return static_cast<int>(std::max(kSamplesPerBand / shape.row_samples() / kUnit, std::size_t{1}) * kUnit);
}

void copy_rows(RowSource& source, RowSink& sink) {
  const Shape shape = source.shape();
  const Range columns{0, shape.width};
  const int band = source.streams() || sink.streams() ? band_rows(shape) : shape.height;
  for (int first = 0; first < shape.height; first += band) {
    const Range rows{first, std::min(first + band, shape.height)};
    source.hold(rows);
    sink.begin(rows);
    for_each_run(shape, rows, [&](Range run) {
      std::vector<float> scratch;
      for (int y = run.first; y < run.last; ++y) {
        float* const direct = sink.memory(y);
        if (direct == nullptr) scratch.resize(shape.row_samples());
        float* const target = direct != nullptr ? direct : scratch.data();
        const float* pixels = source.read(y, columns, target);
        if (pixels != target) std::copy_n(pixels, shape.row_samples(), target);
        if (direct == nullptr) sink.write(y, columns, target);
      }
    });
    sink.end();
  }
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
