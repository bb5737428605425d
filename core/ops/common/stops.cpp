#include <algorithm>
#include <numbers>

#include "core/dispatch.h"
#include "core/ops/common/luminance.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/ops/common/stops.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pyrblur::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::ScalableTag<float>;

template <class Function>
HWY_INLINE void transform(std::span<float> values, const Function& function) {
  const Floats d;
  std::size_t at = 0;
  for (; at + hn::Lanes(d) <= values.size(); at += hn::Lanes(d))
    hn::StoreU(function(hn::LoadU(d, &values[at])), d, &values[at]);
  float last[HWY_MAX_BYTES / sizeof(float)] = {};
  std::copy(values.begin() + at, values.end(), last);
  hn::StoreU(function(hn::LoadU(d, last)), d, last);
  std::copy_n(last, values.size() - at, values.begin() + at);
}

void log2_row(std::span<float> values) {
  transform(values, [](hn::Vec<Floats> value) HWY_ATTR { return hn::Log2(Floats(), value); });
}

void exp2_row(std::span<float> values) {
  transform(values, [](hn::Vec<Floats> value) HWY_ATTR {
    // The clamp keeps the result and its reciprocal among the normal floats.
    const Floats d;
    return hn::Exp(d, hn::Clamp(value, hn::Set(d, -125.0F), hn::Set(d, 125.0F)) *
                          hn::Set(d, std::numbers::ln2_v<float>));
  });
}

}  // namespace pyrblur::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur {

void log2_row(std::span<float> values) { PYRBLUR_DISPATCH(log2_row)(values); }
void exp2_row(std::span<float> values) { PYRBLUR_DISPATCH(exp2_row)(values); }

}  // namespace pyrblur
#endif
