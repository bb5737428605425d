#pragma once

#include <cfloat>

#include "core/image/image.h"

// These functions search for NaN, infinite and overlarge samples, in vector code.
namespace pyrblur {

// Returns how many of the samples are NaN, or further from zero than `limit`.
std::size_t count_beyond(const float* samples, std::size_t count, float limit);
std::size_t count_beyond(ConstView image, float limit);

bool has_nonfinite_halves(const void* halves, std::size_t count);

inline std::size_t count_nonfinite(const float* samples, std::size_t count) {
  return count_beyond(samples, count, FLT_MAX);
}
inline std::size_t count_nonfinite(ConstView image) { return count_beyond(image, FLT_MAX); }

}  // namespace pyrblur
