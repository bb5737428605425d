#include "core/ops/tone/photographic.h"

#include "core/image/adaptors.h"
#include "core/ops/tone/tone_operators.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

// The paper's section 3.2 has eight scales, each 1.6 times the last, with phi = 8 and epsilon = 0.05.
constexpr int kScales = 8;
constexpr double kScaleRatio = 1.6;
constexpr double kSharpening = 256;  // 2^phi
constexpr float kContrastLimit = 0.05F;

BlurSpec gaussian_of_scale(int scale) { return BlurSpec::gaussian(0.25 * std::pow(kScaleRatio, scale)); }

// Returns how far a scale is free of strong contrast, from 0 to 1: equations 7 and 8. The paper stops
// outright at the limit, which leaves contours. This function fades around it.
float evenness(float centre, float surround, float allowance) {
  const float contrast = std::abs(centre - surround) / (allowance + centre);
  return std::min(std::max(1.5F - contrast / kContrastLimit, 0.0F), 1.0F);
}

// Returns each pixel's local mean over the widest scale up to which no scale has strong contrast.
Image widest_even_mean(Backend& backend, const Image& stops) {
  const Shape shape = stops.shape();
  const Image light = compute_image(shape, [&](int y, Range, float* row) {
    for (int x = 0; x < shape.width; ++x)
      row[x] = std::min(stops.row(y)[x], 100.0F) + static_cast<float>(std::log2(kMiddleGrey));
    exp2_row({row, shape.row_samples()});
  });

  Image narrower = blur(backend, gaussian_of_scale(0), light);
  Image mean = Image::copy_of(narrower);
  Image open = Image::filled(shape, 1);
  for (int scale = 0; scale < kScales; ++scale) {
    const auto allowance = static_cast<float>(kSharpening * kMiddleGrey / std::pow(kScaleRatio, 2 * scale));
    ViewSource source(light);
    FunctionSink sink([&](int y, Range columns, const float* wider) {
      for (int x = columns.first; x < columns.last; ++x, ++wider) {
        const float centre = narrower.row(y)[x];
        const float share = open.row(y)[x] *= evenness(centre, *wider, allowance);
        mean.row(y)[x] = (1 - share) * mean.row(y)[x] + share * centre;
        narrower.row(y)[x] = *wider;
      }
    });
    blur(backend, gaussian_of_scale(scale + 1), source, sink);
  }
  return mean;
}

}  // namespace

// Equation 9 divides by 1 plus the mean.
Image photographic_gain(Backend& backend, float compression, float detail, const Image& stops) {
  Image gain = widest_even_mean(backend, stops);
  for_each_row(gain.shape(), [&](int y) {
    const std::span<float> row(gain.row(y), gain.shape().row_samples());
    std::vector<float> divisor(row.size());
    for (std::size_t x = 0; x < row.size(); ++x) {
      divisor[x] = 1 + row[x];
      row[x] /= static_cast<float>(kMiddleGrey);
    }
    log2_row(divisor);
    log2_row(row);
    for (std::size_t x = 0; x < row.size(); ++x)
      row[x] = (detail - 1) * (stops.row(y)[x] - row[x]) - compression * divisor[x];
  });
  return gain;
}

}  // namespace pyrblur
