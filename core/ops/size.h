#pragma once

#include "core/image/orientation.h"
#include "core/image/picture.h"

namespace pyrblur::ops {

// In pixels, or as a percentage of the shorter side of the picture that it is applied to.
struct Length {
  double amount = 0;
  bool is_percent = false;

  double on(const Picture& picture) const {
    return is_percent ? amount * picture.shorter_side() / 100 : amount;
  }
};

// The size of a blur. Its x and y are as the picture is displayed.
struct Size {
  enum class Kind { sigma, width, levels };

  PerAxis<Length> length;
  Kind kind = Kind::sigma;

  static Size of_sigma(double x, double y) { return {{{x}, {y}}}; }

  // Sigma in pixels, or the number of levels, along the picture's stored axes.
  PerAxis<double> on(const Picture& picture) const {
    constexpr double kWidthPerSigma = 2.3548200450309493;  // at half maximum: 2 sqrt(2 ln 2)
    const double divisor = kind == Kind::width ? kWidthPerSigma : 1;
    return to_stored_axes<double>({length.x.on(picture) / divisor, length.y.on(picture) / divisor},
                                  picture.orientation);
  }
};

}  // namespace pyrblur::ops
