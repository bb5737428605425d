#include "core/image/colour_transform.h"

#include <algorithm>

namespace pyrblur {

RgbFunction then(RgbFunction first, RgbFunction second) {
  if (!first || !second) return first ? first : second;
  return [first = std::move(first), second = std::move(second)](float* rgb, int pixels) {
    first(rgb, pixels);
    second(rgb, pixels);
  };
}

void apply_to_colour(const RgbFunction& function, const ColourPlaces& places, float* pixels, int count,
                     int channels) {
  if (channels == 3 && places.components == std::array{0, 1, 2}) return function(pixels, count);
  constexpr int kRun = 256;
  // Colour with no alpha is emitted light, and is converted as it stands.
  const auto cover = [&](const float* pixel) {
    return places.alpha >= 0 && pixel[places.alpha] > 1e-12F ? pixel[places.alpha] : 1;
  };
  const int stand_in = *std::max_element(places.components.begin(), places.components.end());
  float rgb[3 * kRun];
  for (int done = 0; done < count; done += kRun, pixels += kRun * channels) {
    const int run = std::min(kRun, count - done);
    for (int x = 0; x < run; ++x) {
      const float* pixel = pixels + x * channels;
      for (int c = 0; c < 3; ++c)
        rgb[3 * x + c] = pixel[places.components[c] >= 0 ? places.components[c] : stand_in] / cover(pixel);
    }
    function(rgb, run);
    for (int x = 0; x < run; ++x) {
      float* const pixel = pixels + x * channels;
      for (int c = 0; c < 3; ++c) {
        if (places.components[c] >= 0) pixel[places.components[c]] = rgb[3 * x + c] * cover(pixel);
      }
    }
  }
}

}  // namespace pyrblur
