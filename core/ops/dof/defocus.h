#pragma once

#include <optional>
#include <vector>

#include "core/image/edge.h"
#include "core/image/image.h"

// These functions turn a depth map into amounts of blur, and sort the pixels into depth layers. A pixel's
// defocus is the sigma of its blur along the axis that is blurred more, and is negative in front of the
// focus.
namespace pyrblur {

// A thin lens blurs a point at distance z by sigma * |1 - focus / z|: Potmesil and Chakravarty, "A Lens and
// Aperture Camera Model for Synthetic Image Generation" (1981).
struct ThinLens {
  // This sigma applies to a point at infinity.
  PerAxis<double> sigma;
  double focus = 0;
  // No defocus exceeds this sigma, in either direction.
  double most_sigma = 0;
  // The aperture is a polygon with this many blades. It is a disc for 0, and a Gaussian if there is no value.
  std::optional<int> blades;

  double larger_sigma() const { return std::max(sigma.x, sigma.y); }
  // Returns the sigma along each axis for a defocus.
  PerAxis<double> sigma_at(double defocus) const {
    const double share = defocus == 0 ? 0 : std::abs(defocus) / larger_sigma();
    return {share * sigma.x, share * sigma.y};
  }
};

// Replaces each pixel's distance with its defocus.
void defocus_from_depth(const ThinLens& lens, View plane);

// Returns the defocus of each layer, from far to near. There are from 1 to 63 layers.
std::vector<float> layer_defocus(const ThinLens& lens);

// Replaces each pixel's defocus with its position, which is an index into `layers`. Between two layers, the
// position's fraction interpolates their variances.
void positions_from_defocus(const std::vector<float>& layers, View plane);

}  // namespace pyrblur
