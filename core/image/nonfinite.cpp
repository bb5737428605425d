#include "core/image/nonfinite.h"

#include <atomic>
#include <cmath>
#include <vector>

#include "core/dispatch.h"
#include "core/parallel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/nonfinite.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pyrblur::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t count_beyond(const float* samples, std::size_t count, float limit) {
  const hn::ScalableTag<float> d;
  std::size_t within = 0;
  std::size_t at = 0;
  for (; at + hn::Lanes(d) <= count; at += hn::Lanes(d))
    within += hn::CountTrue(d, hn::Abs(hn::LoadU(d, samples + at)) <= hn::Set(d, limit));
  for (; at < count; ++at) within += std::abs(samples[at]) <= limit ? 1 : 0;
  return count - within;
}

bool has_nonfinite_halves(const std::int16_t* halves, std::size_t count) {
  constexpr std::int16_t kExponent = 0x7C00;
  const hn::ScalableTag<std::int16_t> d;
  auto highest = hn::Zero(d);
  std::size_t at = 0;
  for (; at + hn::Lanes(d) <= count; at += hn::Lanes(d))
    highest = hn::Max(highest, hn::LoadU(d, halves + at) & hn::Set(d, kExponent));
  for (; at < count; ++at) highest = hn::Max(highest, hn::Set(d, halves[at]) & hn::Set(d, kExponent));
  return !hn::AllFalse(d, highest == hn::Set(d, kExponent));
}

}  // namespace pyrblur::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur {

std::size_t count_beyond(const float* samples, std::size_t count, float limit) {
  return PYRBLUR_DISPATCH(count_beyond)(samples, count, limit);
}

bool has_nonfinite_halves(const void* halves, std::size_t count) {
  return PYRBLUR_DISPATCH(has_nonfinite_halves)(static_cast<const std::int16_t*>(halves), count);
}

std::size_t count_beyond(ConstView image, float limit) {
  std::atomic<std::size_t> count = 0;
  for_each_row(image.shape,
               [&](int y) { count += count_beyond(image.row(y), image.shape.row_samples(), limit); });
  return count;
}

}  // namespace pyrblur
#endif
