#include "core/cpu/kernels.h"

#include <cmath>
#include <cstdint>

#include "core/backend.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/kernels.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pyrblur::cpu::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Wide = hn::ScalableTag<float>;
using Single = hn::CappedTag<float, 1>;
// One pixel, or four channels of it.
using Pixel = hn::CappedTag<float, 4>;

struct Mix {
  std::span<const float* const> inputs;
  const float* weights;
  float* const* outputs;
  Store store;
};

HWY_INLINE std::size_t misalignment(const float* pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer) % (hn::Lanes(Wide()) * sizeof(float));
}

// One vector of each output. Every input is loaded once for all of them.
template <int kOutputs, class D>
HWY_INLINE void mix_vector(D d, const Mix& mix, std::size_t at) {
  hn::Vec<D> sums[kOutputs];
#pragma GCC unroll 8
  for (int j = 0; j < kOutputs; ++j)
    sums[j] = mix.store == Store::add ? hn::LoadU(d, mix.outputs[j] + at) : hn::Zero(d);
  const float* weights = mix.weights;
  for (const float* input : mix.inputs) {
    const auto value = hn::LoadU(d, input + at);
#pragma GCC unroll 8
    for (int j = 0; j < kOutputs; ++j) sums[j] = hn::MulAdd(value, hn::Set(d, weights[j]), sums[j]);
    weights += kOutputs;
  }
  if (hn::Lanes(d) >= 4 && mix.store == Store::bypass_cache) {
#pragma GCC unroll 8
    for (int j = 0; j < kOutputs; ++j) hn::Stream(sums[j], d, mix.outputs[j] + at);
  } else {
#pragma GCC unroll 8
    for (int j = 0; j < kOutputs; ++j) hn::StoreU(sums[j], d, mix.outputs[j] + at);
  }
}

template <int kOutputs = kMaxMixOutputs>
void mix_span(Mix mix, std::size_t outputs, std::size_t samples) {
  if constexpr (kOutputs > 1) {
    if (outputs < kOutputs) return mix_span<kOutputs - 1>(mix, outputs, samples);
  }
  const std::size_t lanes = hn::Lanes(Wide());
  std::size_t at = 0;
  for (; mix.store == Store::bypass_cache && at < samples && misalignment(mix.outputs[0] + at) != 0; ++at) {
    mix_vector<kOutputs>(Single(), mix, at);
  }
  for (; at + lanes <= samples; at += lanes) mix_vector<kOutputs>(Wide(), mix, at);
  for (; at < samples; ++at) mix_vector<kOutputs>(Single(), mix, at);
}

void mix_rows(std::span<const float* const> inputs, const float* weights, std::span<float* const> outputs,
              std::size_t samples, Store store) {
  // Only aligned stores can bypass the cache, and all rows must get there in the same step.
  for (const float* output : outputs) {
    if (store == Store::bypass_cache && misalignment(output) != misalignment(outputs[0]))
      store = Store::replace;
  }
  mix_span({inputs, weights, outputs.data(), store}, outputs.size(), samples);
  if (store == Store::bypass_cache) hwy::FlushStream();
}

// Several vectors at once, because one sum would wait on the latency of its own multiply-adds.
template <int kVectors, class D>
HWY_INLINE void convolve_vectors(D d, const float* input, std::span<const float> mask, int spacing,
                                 float* output) {
  hn::Vec<D> sums[kVectors];
#pragma GCC unroll 8
  for (auto& sum : sums) sum = hn::Zero(d);
  for (const float weight : mask) {
#pragma GCC unroll 8
    for (int v = 0; v < kVectors; ++v) {
      sums[v] = hn::MulAdd(hn::LoadU(d, input + v * hn::Lanes(d)), hn::Set(d, weight), sums[v]);
    }
    input += spacing;
  }
#pragma GCC unroll 8
  for (int v = 0; v < kVectors; ++v) hn::StoreU(sums[v], d, output + v * hn::Lanes(d));
}

void convolve_row(const float* input, std::span<const float> mask, int spacing, float* output,
                  std::size_t samples) {
  constexpr int kVectors = 8;
  const std::size_t lanes = hn::Lanes(Wide());
  std::size_t at = 0;
  for (; at + kVectors * lanes <= samples; at += kVectors * lanes) {
    convolve_vectors<kVectors>(Wide(), input + at, mask, spacing, output + at);
  }
  for (; at + lanes <= samples; at += lanes)
    convolve_vectors<1>(Wide(), input + at, mask, spacing, output + at);
  for (; at < samples; ++at) convolve_vectors<1>(Single(), input + at, mask, spacing, output + at);
}

template <int kPixels, class D>
HWY_INLINE void resample_pixels(D d, const float* input, std::ptrdiff_t channels, const int* starts,
                                const float* weights, std::ptrdiff_t taps, float* output) {
  // The last channels first: what they store past the pixel, the next pixel's first channels then replace.
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  for (std::ptrdiff_t channel = (channels - 1) / lanes * lanes; channel >= 0; channel -= lanes) {
    hn::Vec<D> sums[kPixels];
    const float* from[kPixels];
#pragma GCC unroll 4
    for (int p = 0; p < kPixels; ++p) {
      sums[p] = hn::Zero(d);
      from[p] = input + starts[p] * channels + channel;
    }
    for (std::ptrdiff_t k = 0; k < taps; ++k) {
#pragma GCC unroll 4
      for (int p = 0; p < kPixels; ++p) {
        sums[p] =
            hn::MulAdd(hn::LoadU(d, from[p] + k * channels), hn::Set(d, weights[p * taps + k]), sums[p]);
      }
    }
#pragma GCC unroll 4
    for (int p = 0; p < kPixels; ++p) hn::StoreU(sums[p], d, output + p * channels + channel);
  }
}

template <class D>
HWY_INLINE void resample_span(D d, const float* input, int channels, std::span<const int> starts,
                              const float* weights, int taps, float* output) {
  constexpr int kPixels = 4;
  std::size_t at = 0;
  for (; at + kPixels <= starts.size(); at += kPixels) {
    resample_pixels<kPixels>(d, input, channels, &starts[at], weights + at * taps, taps,
                             output + at * channels);
  }
  for (; at < starts.size(); ++at) {
    resample_pixels<1>(d, input, channels, &starts[at], weights + at * taps, taps, output + at * channels);
  }
}

void resample_row(const float* input, int channels, std::span<const int> starts, const float* weights,
                  int taps, float* output) {
  // Constant channel counts let the compiler drop the loop over channels and the index arithmetic.
  switch (channels) {
    case 1:
      return resample_span(Single(), input, 1, starts, weights, taps, output);
    case 3:
      return resample_span(Pixel(), input, 3, starts, weights, taps, output);
    case 4:
      return resample_span(Pixel(), input, 4, starts, weights, taps, output);
    default:
      if (channels <= 8)
        return resample_span(hn::CappedTag<float, 8>(), input, channels, starts, weights, taps, output);
      return resample_span(hn::CappedTag<float, kRowOverrun>(), input, channels, starts, weights, taps,
                           output);
  }
}

void sample_disc_row(const DiscPlan& plan, ConstView level, int y, float* output) {
  const Pixel d;
  const int channels = level.shape.channels;
  const std::size_t taps = plan.weights.size();
  // Whole and fractional parts stay apart, because a float cannot hold both far from the origin.
  const auto split = [](int pixel, float scale, float origin) {
    const double position = (pixel + 0.5) * scale + origin - 0.5;
    return std::pair(static_cast<int>(position), static_cast<float>(position - std::floor(position)));
  };
  const auto [row, row_fraction] = split(y, plan.scale.y, plan.origin.y);
  for (int x = 0; x < plan.width; ++x) {
    const auto [column, column_fraction] = split(x, plan.scale.x, plan.origin.x);
    const PerAxis<float>* offsets = &plan.offsets[DiscPlan::rotation(x, y) * taps];
    for (int channel = 0; channel < channels; channel += hn::Lanes(d)) {
      auto sum = hn::Zero(d);
      for (std::size_t tap = 0; tap < taps; ++tap) {
        const float u = column_fraction + offsets[tap].x;
        const float v = row_fraction + offsets[tap].y;
        const float left = floorf(u);
        const float top = floorf(v);
        const float* above =
            level.pixel(column + static_cast<int>(left), row + static_cast<int>(top)) + channel;
        const float* below = above + level.stride;
        const auto right_share = hn::Set(d, u - left);
        const auto left_share = hn::Set(d, 1 - (u - left));
        const auto upper =
            hn::MulAdd(hn::LoadU(d, above + channels), right_share, hn::LoadU(d, above) * left_share);
        const auto lower =
            hn::MulAdd(hn::LoadU(d, below + channels), right_share, hn::LoadU(d, below) * left_share);
        const auto both = hn::MulAdd(lower, hn::Set(d, v - top), upper * hn::Set(d, 1 - (v - top)));
        sum = hn::MulAdd(both, hn::Set(d, plan.weights[tap]), sum);
      }
      hn::StoreU(sum, d, output + static_cast<std::ptrdiff_t>(x) * channels + channel);
    }
  }
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace pyrblur::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur::cpu {

HWY_EXPORT(mix_rows);
HWY_EXPORT(convolve_row);
HWY_EXPORT(resample_row);
HWY_EXPORT(sample_disc_row);
HWY_EXPORT(target_name);

void mix_rows(std::span<const float* const> inputs, const float* weights, std::span<float* const> outputs,
              std::size_t samples, Store store) {
  HWY_DYNAMIC_DISPATCH(mix_rows)(inputs, weights, outputs, samples, store);
}

void convolve_row(const float* input, std::span<const float> mask, int spacing, float* output,
                  std::size_t samples) {
  HWY_DYNAMIC_DISPATCH(convolve_row)(input, mask, spacing, output, samples);
}

void resample_row(const float* input, int channels, std::span<const int> starts, const float* weights,
                  int taps, float* output) {
  HWY_DYNAMIC_DISPATCH(resample_row)(input, channels, starts, weights, taps, output);
}

void sample_disc_row(const DiscPlan& plan, ConstView level, int y, float* output) {
  HWY_DYNAMIC_DISPATCH(sample_disc_row)(plan, level, y, output);
}

static const char* dispatched_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace pyrblur::cpu

const char* pyrblur::cpu_vector_target() { return cpu::dispatched_target(); }
#endif
