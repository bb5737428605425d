#pragma once

#include <array>
#include <functional>

namespace pyrblur {

// Changes packed triples of red, green and blue in place. Safe to call from several threads at once.
using RgbFunction = std::function<void(float* rgb, int pixels)>;

// One after the other. Either may be empty.
RgbFunction then(RgbFunction first, RgbFunction second);

// The part of a colour coding that mixes the channels, and so is more than a curve for each.
struct ColourTransform {
  RgbFunction to_light;
  RgbFunction from_light;
  bool is_linear = false;
};

// Where a colour lies in interleaved pixels. A component that is missing, at -1, is taken to equal the
// others.
struct ColourPlaces {
  std::array<int, 3> components{-1, -1, -1};
  int alpha = -1;  // if the colour has to be divided by it first, and multiplied again after
};

void apply_to_colour(const RgbFunction& function, const ColourPlaces& places, float* pixels, int count,
                     int channels);

}  // namespace pyrblur
