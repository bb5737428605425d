#pragma once

#include <optional>
#include <vector>

#include "core/plan/filters.h"

namespace pyrblur {

// How a pyramid answers a point of light, after Kraus 2009, section 3. Lengths are in pixels of the coarsest
// level, and each curve has unit area.
struct Response {
  using Curve = std::vector<double>;

  double step = 0;            // between the samples of a curve, whose middle sample is at the point
  std::vector<Curve> phases;  // psi(p + y, p), for evenly spaced p across one coarse pixel
  Curve average;              // equation 6
  double epsilon = 0;         // equation 7
  double epsilon0 = 0;        // equation 8
  double sigma = 0;           // of the average
};

// Pushes points through the real filter code. Without a filter, measures the default Gaussian.
Response measure_response(const std::optional<PaperFilter>& filter);

// The mask (a, 1/2 - a, 1/2 - a, a) that gives the least epsilon with `synthesis`.
AnalysisFilter best_four_tap_kernel(const SynthesisFilter& synthesis);

}  // namespace pyrblur
