#include "core/ops/tone/display.h"

#include "core/image/adaptors.h"

namespace pyrblur {
namespace {

// This limit is far beyond white, and still safe to multiply.
constexpr float kBrightest = 1e18F;

// Scales a colour, and moves it along the line through grey, so its hue never changes.
inline void fit_to_display(std::span<float> colour, float luminance, DisplayCurve curve, float saturation) {
  if (!(luminance > 0)) return std::fill(colour.begin(), colour.end(), 0.0F);
  float least = colour[0];
  float most = colour[0];
  for (const float value : colour) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  if (saturation == 1 && least >= 0 && most <= DisplayCurve::kShoulder) return;
  if (saturation * (luminance - least) > luminance) saturation = luminance / (luminance - least);
  const auto [scale, grey] = curve.shoulder(luminance + saturation * (most - luminance));
  for (float& value : colour)
    value = std::min(std::max(scale * (luminance + saturation * (value - luminance)) + grey, 0.0F), 1.0F);
}

inline void show_pixel(auto colours, const float* pixel, const Layer& layer, float gain, float luminance,
                       DisplayCurve curve, float saturation, float* __restrict out) {
  const float alpha = layer.alpha >= 0 ? std::clamp(pixel[layer.alpha], 0.0F, 1.0F) : 1;
  const float cover = alpha > 1e-6F ? alpha : 1;
  const float scale = gain / cover * curve.toe(std::clamp(luminance * gain / cover, 0.0F, kBrightest));
  for (int c = 0; c < colours; ++c)
    out[c] = std::min(std::max(pixel[layer.colour[c]] * scale, -kBrightest), kBrightest);
  fit_to_display(std::span<float>(out, colours), std::min(luminance * scale, kBrightest), curve, saturation);
  if (layer.alpha < 0) return;
  // Light with no alpha, such as a flame, gets enough alpha to be seen in a format with straight alpha.
  float shown_alpha = alpha;
  for (int c = 0; alpha < 1 && c < colours; ++c) shown_alpha = std::max(shown_alpha, out[c] *= cover);
  out[colours] = shown_alpha;
}

}  // namespace

void write_display_image(ConstView image, const Layer& layer, Image gain, DisplayCurve curve,
                         float saturation, RowSink& sink) {
  const int width = image.shape.width;
  const int colours = static_cast<int>(layer.colour.size());
  const int channels = colours + (layer.alpha >= 0 ? 1 : 0);
  const auto display_row = [&](int y, Range, float* out) {
    float* const gains = gain.row(y);

    exp2_row({gains, gain.shape().row_samples()});
    std::vector<float> luminance(width);
    luminance_row(image.row(y), width, image.shape.channels, layer, luminance.data());

    with_channel_count(colours, [&](const auto count) {
      for (int x = 0; x < width; ++x) {
        show_pixel(count, image.pixel(x, y), layer, gains[x], luminance[x], curve, saturation,
                   out + static_cast<std::ptrdiff_t>(x) * channels);
      }
    });
  };
  write_computed({width, image.shape.height, channels}, display_row, sink);
}

}  // namespace pyrblur
