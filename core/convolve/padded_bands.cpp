#include "core/convolve/padded_bands.h"

#include "core/parallel.h"

namespace pyrblur {

// As far one way as the other, because a mirror turns the kernel round.
Range PaddedBands::rows_read(Range band) const {
  const int reach = std::max(centre.y, kernel.height - 1 - centre.y);
  if (edge.y == Edge::wrap && reach > 0) return {0, size.y};
  return {std::max(band.first - reach, 0), std::min(band.last + reach, size.y)};
}

void PaddedBands::read_row(const RowSource& source, int y, float* padded) const {
  const std::size_t channels = source.shape().channels;
  const int left = kernel.width - 1 - centre.x;
  y = source_index(y, size.y, edge.y);
  if (y < 0) {
    std::fill_n(padded, (size.x + kernel.width - 1) * channels, 0.0F);
    return;
  }
  float* const own = padded + left * channels;
  if (const float* pixels = source.read(y, {0, size.x}, own); pixels != own)
    std::copy_n(pixels, size.x * channels, own);
  for (const Range border : {Range{-left, 0}, Range{size.x, size.x + centre.x}}) {
    for (int x = border.first; x < border.last; ++x) {
      const int from = source_index(x, size.x, edge.x);
      for (std::size_t channel = 0; channel < channels; ++channel)
        padded[(x + left) * channels + channel] = from < 0 ? 0 : own[from * channels + channel];
    }
  }
}

Pump PaddedBands::start(RowSource& source, RowSink& sink, const Convolve& convolve) const {
  const auto padded = std::make_shared<Image>(padded_shape(source.shape().channels));
  const auto output = std::make_shared<Image>(output_shape(source.shape().channels));
  return [=, *this, &source, &sink, band = Range()]() mutable {
    band = {band.last, std::min(band.last + rows, size.y)};
    const View input = padded->view().crop({0, padded->width()}, {0, band.size() + kernel.height - 1});
    const View result = output->view().crop({0, size.x}, {0, band.size()});
    source.hold(rows_read(band));
    const int top = band.first - (kernel.height - 1 - centre.y);
    for_each_row(input.shape, [&](int y) { read_row(source, top + y, input.row(y)); });
    convolve(input, result);
    sink.begin(band);
    for_each_row(result.shape, [&](int y) { sink.write(band.first + y, {0, size.x}, result.row(y)); });
    sink.end();
    return band.last < size.y;
  };
}

Cost PaddedBands::cost(int channels) const {
  const int band = std::min(rows, size.y);
  const int held = rows_read(shifted({0, band}, (size.y - band) / 2)).size();
  return {padded_shape(channels).float_bytes() + output_shape(channels).float_bytes(), held, band, held};
}

}  // namespace pyrblur
