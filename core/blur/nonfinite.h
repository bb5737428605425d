#pragma once

#include <functional>

#include "core/image/image.h"

namespace pyrblur {

// How many of the samples are NaN or infinite.
std::size_t count_nonfinite(const float* samples, std::size_t count);
std::size_t count_nonfinite(ConstView image);

}  // namespace pyrblur
