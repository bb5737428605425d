#include "core/ops/convolve/padded_bands.h"

#include "core/parallel.h"

namespace pyrblur {
namespace {

// This source is a window on another. Where the window extends beyond that source, the edge rules apply.
class PaddedSource final : public RowSource {
 public:
  PaddedSource(const RowSource& source, PerAxis<Edge> edge, PerAxis<int> corner, Shape shape)
      : source_(source), size_(source.shape()), edge_(edge), corner_(corner), shape_(shape) {
    for (int x = 0; x < shape.width; ++x) columns_.push_back(source_index(corner.x + x, size_.width, edge.x));
  }

  Shape shape() const override { return shape_; }

  const float* read(int y, Range columns, float* scratch) const override {
    y = source_index(corner_.y + y, size_.height, edge_.y);
    if (y < 0) {
      std::fill_n(scratch, samples(columns.size()), 0.0F);
      return scratch;
    }
    const Range inside = clipped(columns, shifted({0, size_.width}, -corner_.x));
    if (inside == columns) return source_.read(y, shifted(inside, corner_.x), scratch);
    if (inside.size() > 0) {
      float* const own = scratch + samples(inside.first - columns.first);
      if (const float* pixels = source_.read(y, shifted(inside, corner_.x), own); pixels != own)
        std::copy_n(pixels, samples(inside.size()), own);
    }
    read_border(y, {columns.first, inside.first}, scratch);
    read_border(y, {inside.last, columns.last}, scratch + samples(inside.last - columns.first));
    return scratch;
  }

 private:
  std::size_t samples(int pixels) const { return static_cast<std::size_t>(pixels) * size_.channels; }

  void read_border(int y, Range border, float* into) const {
    if (border.size() == 0 || edge_.x == Edge::zero) {
      std::fill_n(into, samples(border.size()), 0.0F);
      return;
    }
    const std::span columns = std::span(columns_).subspan(border.first, border.size());
    const auto [first, last] = std::minmax_element(columns.begin(), columns.end());
    Scratch scratch(samples(*last - *first + 1));
    const float* pixels = source_.read(y, {*first, *last + 1}, scratch.data());
    with_channel_count(size_.channels, [&, origin = *first](const auto channels) {
      for (const int x : columns) {
        for (int channel = 0; channel < channels; ++channel) *into++ = pixels[samples(x - origin) + channel];
      }
    });
  }

  const RowSource& source_;
  Shape size_;  // the shape of `source_`
  PerAxis<Edge> edge_;
  PerAxis<int> corner_;
  Shape shape_;
  std::vector<int> columns_;  // the source's column for each column of the window
};

}  // namespace

// The radius is the same upwards and downwards, because a mirrored edge flips the kernel.
Range PaddedBands::rows_read(Range band) const {
  const int radius = std::max(centre.y, kernel.height - 1 - centre.y);
  if (edge.y == Edge::wrap && radius > 0) return {0, size.y};
  return {std::max(band.first - radius, 0), std::min(band.last + radius, size.y)};
}

Pump PaddedBands::start(RowSource& source, RowSink& sink, const Convolve& convolve) const {
  const auto spare = std::make_shared<Image>(output_shape(source.shape().channels));
  return [=, *this, &source, &sink, band = Range()]() mutable {
    band = {band.last, std::min(band.last + rows, size.y)};
    source.hold(rows_read(band));
    PaddedSource padded(source, edge,
                        {centre.x + 1 - kernel.width, band.first + centre.y + 1 - kernel.height},
                        {size.x + kernel.width - 1, band.size() + kernel.height - 1, spare->channels()});
    sink.begin(band);
    const bool is_in_memory = sink.memory(band.first) != nullptr;
    std::vector<float*> output(band.size());
    for (int y = 0; y < band.size(); ++y)
      output[y] = is_in_memory ? sink.memory(band.first + y) : spare->row(y);
    convolve(padded, output);
    if (!is_in_memory) {
      for_each_row({size.x, band.size(), spare->channels()},
                   [&](int y) { sink.write(band.first + y, {0, size.x}, output[y]); });
    }
    sink.end();
    return band.last < size.y;
  };
}

Cost PaddedBands::cost(int channels) const {
  const int band = std::min(rows, size.y);
  const int held = rows_read(shifted({0, band}, (size.y - band) / 2)).size();
  return {output_shape(channels).float_bytes() + padded_shape(1).width * sizeof(int), held, band, held};
}

}  // namespace pyrblur
