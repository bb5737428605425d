#pragma once

#include <functional>

#include "core/blur/blur.h"

namespace pyrblur {

// How many of the samples are NaN or infinite.
std::size_t count_nonfinite(const float* samples, std::size_t count);
std::size_t count_nonfinite(ConstView image);

// Applies a linear `filter` that keeps the shape, and leaves NaN and infinity out of each average. Where no
// finite sample is within the filter's reach the result is 0. Needs three images' memory beside the filter's.
Image filter_finite(ConstView image, const std::function<Image(ConstView)>& filter);

}  // namespace pyrblur
