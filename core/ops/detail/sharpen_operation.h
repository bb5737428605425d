#pragma once

#include "core/ops/blur/blur_operation.h"

namespace pyrblur::ops {

struct Sharpen {
  Blur blur;
  double amount = 1;
  double threshold = 0;  // smaller differences from the blur are left alone
};

// Unsharp masking. Stored values become exactly in + amount * (in - blur). Light is darkened by at most half,
// so that a highlight gets no black ring, and alpha stays as it is.
Operation sharpen(const Sharpen& settings);

}  // namespace pyrblur::ops
