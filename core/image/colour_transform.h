#pragma once

#include <array>
#include <functional>

// This file defines colour conversions that need all three components of a pixel at once.
namespace pyrblur {

// An RgbFunction changes packed triples of red, green and blue in place. It must be safe to call from several
// threads at once.
using RgbFunction = std::function<void(float* rgb, int pixels)>;

// Returns the function that applies `first` and then `second`. Either may be empty.
RgbFunction then(RgbFunction first, RgbFunction second);

// A ColourTransform is the part of a colour encoding that mixes the channels, and so cannot be expressed as a
// curve for each channel.
struct ColourTransform {
  RgbFunction to_light;
  RgbFunction from_light;
  bool is_linear = false;
};

// ColourPlaces gives the channels of red, green and blue in interleaved pixels. A missing component has the
// index -1, and is taken to equal the others.
struct ColourPlaces {
  std::array<int, 3> components{-1, -1, -1};
  // Unless this is -1, the colour is divided by this channel before the function, and multiplied by it
  // afterwards.
  int alpha = -1;
};

void apply_to_colour(const RgbFunction& function, const ColourPlaces& places, float* pixels, int count,
                     int channels);

}  // namespace pyrblur
