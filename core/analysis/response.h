#pragma once

#include <optional>
#include <vector>

#include "core/engine/plan/filters.h"

namespace pyrblur {

// A Response describes how a pyramid blurs a point of light, after Kraus 2009, section 3. Lengths are in
// pixels of the coarsest level, and each curve has unit area.
struct Response {
  using Curve = std::vector<double>;

  // The samples of a curve lie this far apart. The middle sample is at the point of light.
  double step = 0;
  // Each curve is psi(p + y, p) for one position p. The positions are evenly spaced across one coarse pixel.
  std::vector<Curve> phases;
  Curve average;        // the mean of the phases (equation 6)
  double epsilon = 0;   // the RMS deviation of the phases from their mean (equation 7)
  double epsilon0 = 0;  // the RMS deviation at the point of light alone (equation 8)
  double sigma = 0;     // the standard deviation of `average`
};

// Measures the response by blurring points with the real filter code. If `filter` is empty, it measures the
// default Gaussian.
Response measure_response(const std::optional<PaperFilter>& filter);

// Returns the analysis kernel (a, 1/2 - a, 1/2 - a, a) that gives the least epsilon with `synthesis`.
AnalysisFilter best_four_tap_kernel(const SynthesisFilter& synthesis);

}  // namespace pyrblur
