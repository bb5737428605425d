#pragma once

#include <array>

#include "core/image/colour_transform.h"

// This file defines the primaries of common RGB colour spaces, and converts linear light between them.
namespace pyrblur {

using Primaries = std::array<double, 8>;  // CIE x and y of red, green, blue and white

inline constexpr Primaries kSrgbPrimaries{0.64, 0.33, 0.30,   0.60,
                                          0.15, 0.06, 0.3127, 0.3290};  // also Rec. 709's
inline constexpr Primaries kDisplayP3Primaries{0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.3290};
inline constexpr Primaries kRec2020Primaries{0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.3290};
inline constexpr Primaries kAcesCgPrimaries{0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767};
inline constexpr Primaries kAces2065Primaries{0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767};
inline constexpr Primaries kXyzPrimaries{1, 0, 0, 1, 0, 0, 1.0 / 3, 1.0 / 3};

// These weights are the luminance of red, green and blue with the primaries of Rec. 709, as that standard
// rounds it.
inline constexpr std::array<float, 3> kRec709Luminance{0.2126F, 0.7152F, 0.0722F};

// Returns whether the primaries make a triangle around their white point. The functions below require that
// they do.
bool span_colours(const Primaries& primaries);
// Returns whether two sets of primaries are equal but for a file's rounding.
bool resemble(const Primaries& a, const Primaries& b);

std::array<float, 3> luminance_weights(const Primaries& primaries);

// Returns the function that converts linear light between two sets of primaries. It maps one white point to
// the other by the Bradford transform. The function is empty if the primaries resemble() each other.
RgbFunction primaries_conversion(const Primaries& from, const Primaries& to);

// Returns the primaries of a colour space, given a function that converts the space to linear light with the
// primaries `known`.
Primaries measure_primaries(const RgbFunction& convert, const Primaries& known);

}  // namespace pyrblur
