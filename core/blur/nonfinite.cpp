#include "core/blur/nonfinite.h"

#include <atomic>
#include <cmath>
#include <vector>

#include "core/cpu/dispatch.h"
#include "core/parallel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/blur/nonfinite.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pyrblur::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t count_nonfinite(const float* samples, std::size_t count) {
  const hn::ScalableTag<float> d;
  std::size_t finite = 0;
  std::size_t at = 0;
  for (; at + hn::Lanes(d) <= count; at += hn::Lanes(d))
    finite += hn::CountTrue(d, hn::IsFinite(hn::LoadU(d, samples + at)));
  for (; at < count; ++at) finite += std::isfinite(samples[at]) ? 1 : 0;
  return count - finite;
}

}  // namespace pyrblur::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur {

std::size_t count_nonfinite(const float* samples, std::size_t count) {
  return PYRBLUR_DISPATCH(count_nonfinite)(samples, count);
}

std::size_t count_nonfinite(ConstView image) {
  std::atomic<std::size_t> count = 0;
  for_each_row(image.shape,
               [&](int y) { count += count_nonfinite(image.row(y), image.shape.row_samples()); });
  return count;
}

}  // namespace pyrblur
#endif
