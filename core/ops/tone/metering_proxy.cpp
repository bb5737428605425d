#include "core/ops/tone/metering_proxy.h"

#include "core/image/curve.h"
#include "core/ops/common/coarse_grid.h"
#include "core/ops/tone/display.h"

namespace pyrblur {
namespace {

// Every picture is reduced to this many pixels, so that a look does not depend on the resolution.
constexpr double kProxyPixels = 400 * 400;
constexpr int kSquareSide = 9;
constexpr int kMostSquares = 400;

Shape proxy_shape(Shape shape) {
  const double scale = std::min(std::sqrt(kProxyPixels / static_cast<double>(shape.pixels())), 1.0);
  return {static_cast<int>(std::ceil(scale * shape.width)), static_cast<int>(std::ceil(scale * shape.height)),
          shape.channels};
}

}  // namespace

double quantile(std::span<float> samples, double share) {
  const auto place = samples.begin() + std::lround(share * static_cast<double>(samples.size() - 1));
  std::nth_element(samples.begin(), place, samples.end());
  return *place;
}

std::size_t MeteringProxy::bytes(ToneOperator method, Shape shape) {
  const Shape small = proxy_shape(shape);
  return 2 * shape.with_channels(1).float_bytes() + small.with_channels(shape.channels + 2).float_bytes() +
         tone_gain_bytes(cpu_backend(), method, small) + backend_bytes(cpu_backend(), shape);
}

// The proxy is always processed on the CPU, which is quicker for so few pixels.
MeteringProxy::MeteringProxy(ConstView image, const Layer& layer) {
  const Shape shape = proxy_shape(image.shape);
  const Image small = resample(cpu_backend(), image, shape.width, shape.height);
  luminance_ = log_luminance(small, layer);
  const int across = ceil_div(shape.width, kSquareSide);
  const int down = ceil_div(shape.height, kSquareSide);
  const int pace = ceil_div(across * down, kMostSquares);
  for (int row = 0; row < down; ++row) {
    // Each row starts at another place, so that no column is missed.
    for (int column = row * (pace / 2 + 1) % pace; column < across; column += pace) {
      add_square(small, layer, clipped({0, shape.width}, shifted({0, kSquareSide}, column * kSquareSide)),
                 clipped({0, shape.height}, shifted({0, kSquareSide}, row * kSquareSide)));
    }
  }
}

void MeteringProxy::add_square(ConstView small, const Layer& layer, Range columns, Range rows) {
  const int first = static_cast<int>(samples_.size());
  for (int y = rows.first; y < rows.last; ++y) {
    for (int x = columns.first; x < columns.last; ++x) {
      if (!luminance_.is_seen(x, y)) continue;
      float own = 0;
      luminance_row(small.pixel(x, y), 1, small.shape.channels, layer, &own);
      float peak = own;
      for (const int channel : layer.colour) peak = std::max(peak, small.pixel(x, y)[channel]);
      samples_.push_back({x, y, std::min(peak / own, 16.0F)});
    }
  }
  if (std::ssize(samples_) > first) squares_.push_back({first, static_cast<int>(samples_.size())});
}

void MeteringProxy::apply(ToneOperator method, const Look& look) {
  const Image gain = tone_gain(cpu_backend(), method, look, 0,
                               {Image::copy_of(luminance_.stops),
                                luminance_.weights.empty() ? Image() : Image::copy_of(luminance_.weights)});
  light_.resize(samples_.size());
  std::transform(samples_.begin(), samples_.end(), light_.begin(), [&](const Sample& sample) {
    return std::clamp(luminance_.stops.row(sample.y)[sample.x] + gain.row(sample.y)[sample.x], -30.0F, 30.0F);
  });
  exp2_row(light_);
}

double MeteringProxy::luminance_quantile(double share) const {
  std::vector<float> light = light_;
  return quantile(light, share);
}

MeteringProxy::Statistics MeteringProxy::measure(const Look& look, double gain) const {
  const DisplayCurve curve(look);
  const Curve srgb = Curve::srgb();
  Statistics total{};
  for (const Range square : squares_) {
    double sum = 0;
    double sum_of_squares = 0;
    for (int at = square.first; at < square.last; ++at) {
      float light = static_cast<float>(gain) * light_[at];
      light *= curve.toe(light);
      const auto [scale, grey] = curve.shoulder(light * samples_[at].peak);
      const double step = 255 * srgb.to_stored(scale * light + grey);
      sum += step;
      sum_of_squares += step * step;
    }
    total.brightness += sum;
    total.contrast += std::sqrt(std::max(square.size() * sum_of_squares - sum * sum, 0.0));
  }
  const auto count = static_cast<double>(samples_.size());
  return {total.brightness / count, total.contrast / count};
}

}  // namespace pyrblur
