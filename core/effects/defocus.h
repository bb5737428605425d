#pragma once

#include <optional>
#include <vector>

#include "core/image/edge.h"
#include "core/image/image.h"

namespace pyrblur {

// A thin lens blurs a point at distance z by sigma * |1 - focus / z|: Potmesil and Chakravarty, "A Lens and
// Aperture Camera Model for Synthetic Image Generation" (1981).
struct ThinLens {
  PerAxis<double> sigma;  // at infinity
  double focus = 0;
  double most_sigma = 0;      // along the axis that is blurred more
  std::optional<int> blades;  // of the aperture; 0 for a disc, and none for a Gaussian
  int orientation = 1;        // of the picture, by which the aperture is turned

  double larger_sigma() const { return std::max(sigma.x, sigma.y); }
  // A defocus is the larger sigma, and is negative in front of the focus.
  PerAxis<double> sigma_at(double defocus) const {
    const double share = defocus == 0 ? 0 : std::abs(defocus) / larger_sigma();
    return {share * sigma.x, share * sigma.y};
  }
};

// Each pixel's defocus, in place of its distance.
void defocus_from_depth(const ThinLens& lens, View plane);

// The defocus of each layer, from far to near. There are from 1 to 63.
std::vector<float> layer_defocus(const ThinLens& lens);

// Each pixel's layer, in place of its defocus. Between two layers, the fraction gives its variance.
void positions_from_defocus(const std::vector<float>& layers, View plane);

}  // namespace pyrblur
