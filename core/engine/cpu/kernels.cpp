#include "core/engine/cpu/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "core/dispatch.h"
#include "core/engine/backend.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/engine/cpu/kernels.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pyrblur::cpu::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Wide = hn::ScalableTag<float>;
using Single = hn::CappedTag<float, 1>;
// This vector holds one pixel, or four of its channels.
using Pixel = hn::CappedTag<float, 4>;

// A Mix covers one or two outputs of mix_rows(), without the inputs at either end that they take nothing
// from.
struct Mix {
  std::span<const float* const> inputs;
  const float* weights;
  std::size_t weights_per_input;
  std::span<float* const> outputs;
};

Mix mix_for(std::span<const float* const> inputs, const float* weights, std::span<float* const> outputs,
            std::size_t first_output) {
  Mix mix{inputs, weights + first_output, outputs.size(),
          outputs.subspan(first_output, std::min<std::size_t>(2, outputs.size() - first_output))};
  const auto is_unused = [&](std::size_t input) {
    const float* own = mix.weights + input * mix.weights_per_input;
    return own[0] == 0 && own[mix.outputs.size() - 1] == 0;
  };
  while (!mix.inputs.empty() && is_unused(mix.inputs.size() - 1))
    mix.inputs = mix.inputs.first(mix.inputs.size() - 1);
  for (; !mix.inputs.empty() && is_unused(0); mix.weights += mix.weights_per_input)
    mix.inputs = mix.inputs.subspan(1);
  return mix;
}

HWY_INLINE std::size_t misalignment(const float* pointer) {
  constexpr std::size_t kCacheLine = 64;
  return reinterpret_cast<std::uintptr_t>(pointer) % kCacheLine;
}

template <int kOutputs, int kVectors, class D>
HWY_INLINE void mix_vectors(D d, const Mix& mix, std::size_t at, Store store) {
  const std::size_t lanes = hn::Lanes(d);
  float* const outputs[] = {mix.outputs[0] + at, mix.outputs[kOutputs - 1] + at};
  hn::Vec<D> sums[kOutputs * kVectors];
#pragma GCC unroll 12
  for (int s = 0; s < kOutputs * kVectors; ++s)
    sums[s] = store == Store::add ? hn::LoadU(d, outputs[s / kVectors] + s % kVectors * lanes) : hn::Zero(d);
  const float* weights = mix.weights;
  for (const float* input : mix.inputs) {
    const hn::Vec<D> shares[] = {hn::Set(d, weights[0]), hn::Set(d, weights[kOutputs - 1])};
#pragma GCC unroll 6
    for (int v = 0; v < kVectors; ++v) {
      auto value = hn::LoadU(d, input + at + v * lanes);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
      // This barrier stops GCC from loading the value again for the second output.
      if constexpr (kVectors > 1) asm("" : "+v"(value.raw));
#endif
#pragma GCC unroll 2
      for (int j = 0; j < kOutputs; ++j)
        sums[j * kVectors + v] = hn::MulAdd(value, shares[j], sums[j * kVectors + v]);
    }
    weights += mix.weights_per_input;
  }
  if (lanes >= 4 && store == Store::bypass_cache) {
#pragma GCC unroll 12
    for (int s = 0; s < kOutputs * kVectors; ++s)
      hn::Stream(sums[s], d, outputs[s / kVectors] + s % kVectors * lanes);
  } else {
#pragma GCC unroll 12
    for (int s = 0; s < kOutputs * kVectors; ++s)
      hn::StoreU(sums[s], d, outputs[s / kVectors] + s % kVectors * lanes);
  }
}

// Advances `at` in strips of kVectors vectors while they fit before `end`. A strip's inputs stay in the
// first-level cache from one pair of outputs to the next.
template <int kVectors, class D>
HWY_INLINE void mix_strips(D d, std::span<const Mix> mixes, std::size_t& at, std::size_t end, Store store) {
  for (; at + kVectors * hn::Lanes(d) <= end; at += kVectors * hn::Lanes(d)) {
    for (const Mix& mix : mixes) {
      if (mix.outputs.size() == 2) {
        mix_vectors<2, kVectors>(d, mix, at, store);
      } else {
        mix_vectors<1, kVectors>(d, mix, at, store);
      }
    }
  }
}

// Outputs are made in pairs: larger groups would spend more on the zeros beside each output's own kernel.
void mix_rows(std::span<const float* const> inputs, const float* weights, std::span<float* const> outputs,
              std::size_t samples, Store store) {
  // Two outputs' sums, their weights and an input then fill AVX2's sixteen registers.
  constexpr int kVectors = 6;
  std::array<Mix, kBlockRows / 2> pairs;
  const std::span<Mix> mixes = std::span(pairs).first((outputs.size() + 1) / 2);
  for (std::size_t pair = 0; pair < mixes.size(); ++pair)
    mixes[pair] = mix_for(inputs, weights, outputs, 2 * pair);

  // Only whole cache lines bypass the cache quickly, and all rows must get there in the same step.
  for (const float* output : outputs) {
    if (store == Store::bypass_cache && misalignment(output) != misalignment(outputs[0]))
      store = Store::replace;
  }
  std::size_t at = 0;
  while (store == Store::bypass_cache && at < samples && misalignment(outputs[0] + at) != 0)
    mix_strips<1>(Single(), mixes, at, at + 1, store);
  mix_strips<kVectors>(Wide(), mixes, at, samples, store);
  mix_strips<1>(Wide(), mixes, at, samples, store);
  mix_strips<1>(Single(), mixes, at, samples, store);
  if (store == Store::bypass_cache) hwy::FlushStream();
}

// Convolves several vectors at once, because a single sum would wait on the latency of its own multiply-adds.
template <int kVectors, class D>
HWY_INLINE void convolve_vectors(D d, const float* input, std::span<const float> kernel, int spacing,
                                 float* output) {
  hn::Vec<D> sums[kVectors];
#pragma GCC unroll 8
  for (auto& sum : sums) sum = hn::Zero(d);
  for (const float weight : kernel) {
#pragma GCC unroll 8
    for (int v = 0; v < kVectors; ++v) {
      sums[v] = hn::MulAdd(hn::LoadU(d, input + v * hn::Lanes(d)), hn::Set(d, weight), sums[v]);
    }
    input += spacing;
  }
#pragma GCC unroll 8
  for (int v = 0; v < kVectors; ++v) hn::StoreU(sums[v], d, output + v * hn::Lanes(d));
}

void convolve_row(const float* input, std::span<const float> kernel, int spacing, float* output,
                  std::size_t samples) {
  constexpr int kVectors = 8;
  const std::size_t lanes = hn::Lanes(Wide());
  std::size_t at = 0;
  for (; at + kVectors * lanes <= samples; at += kVectors * lanes) {
    convolve_vectors<kVectors>(Wide(), input + at, kernel, spacing, output + at);
  }
  for (; at + lanes <= samples; at += lanes)
    convolve_vectors<1>(Wide(), input + at, kernel, spacing, output + at);
  for (; at < samples; ++at) convolve_vectors<1>(Single(), input + at, kernel, spacing, output + at);
}

// Resampling works on columns: vectors with one sample from each of several rows. So every lane is busy,
// whatever the number of channels.
using Column = hn::CappedTag<float, kBlockRows>;
using FourColumns = hn::Vec<Column>[RowResampling::kGroup];

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE void load_columns(const float* const* rows, int at, FourColumns& columns) {
  for (int c = 0; c < 4; ++c) columns[c] = hn::LoadU(Column(), rows[0] + at + c);
}
HWY_INLINE void store_columns(FourColumns& columns, float* const* rows, int at) {
  for (int c = 0; c < 4; ++c) hn::StoreU(columns[c], Column(), rows[0] + at + c);
}
#else
// Transposes the four vectors, separately within each block of four lanes.
HWY_INLINE void transpose_blocks(FourColumns& vectors) {
  const Column d;
  const hn::Repartition<std::uint64_t, Column> pairs;
  const auto first_low = hn::BitCast(pairs, hn::InterleaveLower(d, vectors[0], vectors[1]));
  const auto first_high = hn::BitCast(pairs, hn::InterleaveUpper(d, vectors[0], vectors[1]));
  const auto second_low = hn::BitCast(pairs, hn::InterleaveLower(d, vectors[2], vectors[3]));
  const auto second_high = hn::BitCast(pairs, hn::InterleaveUpper(d, vectors[2], vectors[3]));
  vectors[0] = hn::BitCast(d, hn::InterleaveLower(pairs, first_low, second_low));
  vectors[1] = hn::BitCast(d, hn::InterleaveUpper(pairs, first_low, second_low));
  vectors[2] = hn::BitCast(d, hn::InterleaveLower(pairs, first_high, second_high));
  vectors[3] = hn::BitCast(d, hn::InterleaveUpper(pairs, first_high, second_high));
}

HWY_INLINE void load_columns(const float* const* rows, int at, FourColumns& columns) {
#pragma GCC unroll 4
  for (int r = 0; r < 4; ++r) {
#if HWY_MAX_BYTES > 16
    columns[r] =
        hn::Combine(Column(), hn::LoadU(Pixel(), rows[r + 4] + at), hn::LoadU(Pixel(), rows[r] + at));
#else
    columns[r] = hn::LoadU(Pixel(), rows[r] + at);
#endif
  }
  transpose_blocks(columns);
}

HWY_INLINE void store_columns(FourColumns& columns, float* const* rows, int at) {
  transpose_blocks(columns);
#pragma GCC unroll 4
  for (int r = 0; r < 4; ++r) {
#if HWY_MAX_BYTES > 16
    hn::StoreU(hn::LowerHalf(Pixel(), columns[r]), Pixel(), rows[r] + at);
    hn::StoreU(hn::UpperHalf(Pixel(), columns[r]), Pixel(), rows[r + 4] + at);
#else
    hn::StoreU(columns[r], Pixel(), rows[r] + at);
#endif
  }
}
#endif

// Taps points to the next input and the next weight of four output samples.
struct Taps {
  const float* inputs[RowResampling::kGroup];
  const float* weights[RowResampling::kGroup];
};

// With a constant `step` and count, no address needs an instruction of its own.
template <int kCount>
HWY_INLINE void add_taps(Taps& taps, std::ptrdiff_t step, FourColumns& sums) {
  const Column d;
#pragma GCC unroll 6
  for (int k = 0; k < kCount; ++k) {
#pragma GCC unroll 4
    for (int c = 0; c < RowResampling::kGroup; ++c)
      sums[c] = hn::MulAdd(hn::LoadU(d, taps.inputs[c] + k * step), hn::Set(d, taps.weights[c][k]), sums[c]);
  }
#pragma GCC unroll 4
  for (int c = 0; c < RowResampling::kGroup; ++c) {
    taps.inputs[c] += kCount * step;
    taps.weights[c] += kCount;
  }
}

template <class Spacing>
HWY_NOINLINE void resample_piece(const RowResampling& resampling, Spacing spacing, RowResampling::Piece piece,
                                 const float* const* inputs, float* const* outputs, float* scratch) {
  constexpr int kGroup = RowResampling::kGroup;
  const Column d;
  constexpr std::ptrdiff_t kLanes = hn::MaxLanes(Column());
  FourColumns columns;
  for (int at = 0; at < piece.inputs.size(); at += kGroup) {
    load_columns(inputs, piece.inputs.first + at, columns);
#pragma GCC unroll 4
    for (int c = 0; c < kGroup; ++c) hn::StoreU(columns[c], d, scratch + (at + c) * kLanes);
  }

  const RowResampling::Sample* const samples = resampling.samples.data();
  const float* const weights = resampling.weights.data();
  const int count = resampling.taps;
  for (int at = piece.outputs.first; at < piece.outputs.last; at += kGroup) {
    Taps taps;
#pragma GCC unroll 4
    for (int c = 0; c < kGroup; ++c) {
      columns[c] = hn::Zero(d);
      taps.inputs[c] = scratch + samples[at + c].input * kLanes;
      taps.weights[c] = weights + samples[at + c].kernel;
    }
    int left = count;
    for (; left >= 6; left -= 6) add_taps<6>(taps, spacing * kLanes, columns);
    if (left >= 4) add_taps<4>(taps, spacing * kLanes, columns);
    if (left % 4 >= 2) add_taps<2>(taps, spacing * kLanes, columns);
    if (left % 2 == 1) add_taps<1>(taps, spacing * kLanes, columns);
    store_columns(columns, outputs, at);
  }
}

template <int kSpacing>
using Fixed = std::integral_constant<int, kSpacing>;

void resample_rows(const RowResampling& resampling, std::span<const float* const> inputs,
                   std::span<float* const> outputs, float* scratch) {
  for (std::size_t first = 0; first < inputs.size(); first += hn::Lanes(Column())) {
    // Lanes that have no row of their own repeat the last row.
    const float* from[kBlockRows];
    float* to[kBlockRows];
    for (std::size_t lane = 0; lane < kBlockRows; ++lane) {
      from[lane] = inputs[std::min(first + lane, inputs.size() - 1)];
      to[lane] = outputs[std::min(first + lane, inputs.size() - 1)];
    }
    const int spacing = resampling.spacing;
    for (const RowResampling::Piece& piece : resampling.pieces) {
      if (spacing == 1) resample_piece(resampling, Fixed<1>(), piece, from, to, scratch);
      if (spacing == 3) resample_piece(resampling, Fixed<3>(), piece, from, to, scratch);
      if (spacing == 4) resample_piece(resampling, Fixed<4>(), piece, from, to, scratch);
      if (spacing == 2 || spacing > 4) resample_piece(resampling, spacing, piece, from, to, scratch);
    }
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

void mix_rows(std::span<const float* const> inputs, const float* weights, std::span<float* const> outputs,
              std::size_t samples, Store store) {
  PYRBLUR_DISPATCH(mix_rows)(inputs, weights, outputs, samples, store);
}

void convolve_row(const float* input, std::span<const float> kernel, int spacing, float* output,
                  std::size_t samples) {
  PYRBLUR_DISPATCH(convolve_row)(input, kernel, spacing, output, samples);
}

void resample_rows(const RowResampling& resampling, std::span<const float* const> inputs,
                   std::span<float* const> outputs, float* scratch) {
  PYRBLUR_DISPATCH(resample_rows)(resampling, inputs, outputs, scratch);
}

void sample_disc_row(const DiscPlan& plan, ConstView level, int y, float* output) {
  PYRBLUR_DISPATCH(sample_disc_row)(plan, level, y, output);
}

static const char* dispatched_target() { return PYRBLUR_DISPATCH(target_name)(); }

}  // namespace pyrblur::cpu

const char* pyrblur::cpu_vector_target() { return cpu::dispatched_target(); }
#endif
