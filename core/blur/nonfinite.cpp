#include "core/blur/nonfinite.h"

#include <atomic>
#include <cmath>
#include <vector>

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
namespace {

HWY_EXPORT(count_nonfinite);

// Less weight than this is the far tail of the filter, where its rounding errors would decide the average.
constexpr float kMinWeight = 1e-20F;

// Below this share of the full weight, the lobes of a filter that rings may all but cancel.
constexpr float kTrustedShare = 0.5F;

struct Bounds {
  float least = INFINITY;
  float most = -INFINITY;
};

std::vector<Bounds> finite_bounds(ConstView image) {
  std::vector<Bounds> channels(image.shape.channels);
  for (int y = 0; y < image.shape.height; ++y) {
    const float* sample = image.row(y);
    for (int x = 0; x < image.shape.width; ++x) {
      for (Bounds& bounds : channels) {
        const float value = *sample++;
        if (std::isfinite(value)) bounds = {std::min(bounds.least, value), std::max(bounds.most, value)};
      }
    }
  }
  return channels;
}

float average(float sum, float weight, float full_weight, Bounds bounds) {
  if (!(weight > kMinWeight)) return 0;
  const float mean = sum / weight;
  const bool is_trusted = weight >= kTrustedShare * full_weight;
  return full_weight * (is_trusted ? mean : std::min(std::max(mean, bounds.least), bounds.most));
}

template <class Function>
Image map_samples(ConstView image, const Function& function) {
  Image result(image.shape);
  for_each_row(image.shape, [&](int y) {
    std::transform(image.row(y), image.row(y) + image.shape.row_samples(), result.row(y), function);
  });
  return result;
}

}  // namespace

std::size_t count_nonfinite(const float* samples, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(count_nonfinite)(samples, count);
}

std::size_t count_nonfinite(ConstView image) {
  std::atomic<std::size_t> count = 0;
  for_each_row(image.shape,
               [&](int y) { count += count_nonfinite(image.row(y), image.shape.row_samples()); });
  return count;
}

Image filter_finite(ConstView image, const std::function<Image(ConstView)>& filter) {
  if (count_nonfinite(image) == 0) return filter(image);
  Image sums = filter(map_samples(image, [](float value) { return std::isfinite(value) ? value : 0.0F; }));
  const Image weights =
      filter(map_samples(image, [](float value) { return std::isfinite(value) ? 1.0F : 0.0F; }));
  // Not 1 where zero edges darken the border, which they should go on doing.
  const Image full_weights = filter(Image::filled({image.shape.width, image.shape.height, 1}, 1));
  const std::vector<Bounds> bounds = finite_bounds(image);
  const int channels = image.shape.channels;
  for_each_row(image.shape, [&](int y) {
    for (std::size_t at = 0; at < image.shape.row_samples(); ++at) {
      float& sum = sums.row(y)[at];
      sum = average(sum, weights.row(y)[at], full_weights.row(y)[at / channels], bounds[at % channels]);
    }
  });
  return sums;
}

}  // namespace pyrblur
#endif
