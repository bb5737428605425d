#include "core/ops/blur/byte_blur.h"

#include <cmath>
#include <cstring>
#include <span>
#include <vector>

#include "core/dispatch.h"
#include "core/engine/plan/kernel.h"
#include "core/parallel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/ops/blur/byte_blur.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/highway.h>

#ifndef PYRBLUR_BYTE_BLUR_TYPES
#define PYRBLUR_BYTE_BLUR_TYPES
namespace pyrblur::fixed_point {

constexpr int kWeightBits = 16;
// Samples keep this many fractional bits between the two axes. The sum of two such samples still fits 15
// bits.
constexpr int kFractionBits = 6;
// One iteration of the vector loop handles at most this many samples.
constexpr int kLongestStep = 64;

// A TermPair holds two terms of a symmetric kernel, which one instruction weighs and adds. Each term is the
// sum of the two samples at one distance, or twice the one in the middle.
template <class Sample>
struct TermPair {
  const Sample* samples[4];
  std::int16_t weights[2];
};

}  // namespace pyrblur::fixed_point
#endif

HWY_BEFORE_NAMESPACE();
namespace pyrblur::fixed_point::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
using Words = hn::ScalableTag<std::int16_t>;
using Sums = hn::RepartitionToWide<Words>;
using Narrow = hn::Rebind<std::uint8_t, Words>;

HWY_INLINE hn::Vec<Words> load_words(const std::uint8_t* from) {
  return hn::PromoteTo(Words(), hn::LoadU(Narrow(), from));
}
HWY_INLINE hn::Vec<Words> load_words(const std::int16_t* from) { return hn::LoadU(Words(), from); }
HWY_INLINE void store_words(hn::Vec<Words> words, std::uint8_t* to) {
  hn::StoreU(hn::DemoteTo(Narrow(), words), Narrow(), to);
}
HWY_INLINE void store_words(hn::Vec<Words> words, std::int16_t* to) { hn::StoreU(words, Words(), to); }

template <int kShift, class From, class To>
HWY_INLINE void weigh_step(std::span<const TermPair<From>> pairs, std::size_t at, To* output) {
  constexpr int kVectors = 2;
  const Words d;
  hn::Vec<Sums> sums[2 * kVectors];
  hn::Vec<Sums> unused = hn::Zero(Sums());
#pragma GCC unroll 4
  for (auto& sum : sums) sum = hn::Set(Sums(), 1 << (kShift - 1));
  for (const auto& [samples, weights] : pairs) {
    std::int32_t both = 0;
    std::memcpy(&both, weights, sizeof both);
    const auto factors = hn::BitCast(d, hn::Set(Sums(), both));
#pragma GCC unroll 2
    for (int v = 0; v < kVectors; ++v) {
      const std::size_t own = at + v * hn::Lanes(d);
      const auto first = load_words(samples[0] + own) + load_words(samples[1] + own);
      const auto second = load_words(samples[2] + own) + load_words(samples[3] + own);
      sums[2 * v] = hn::ReorderWidenMulAccumulate(Sums(), hn::InterleaveLower(d, first, second), factors,
                                                  sums[2 * v], unused);
      sums[2 * v + 1] = hn::ReorderWidenMulAccumulate(Sums(), hn::InterleaveUpper(d, first, second), factors,
                                                      sums[2 * v + 1], unused);
    }
  }
#pragma GCC unroll 2
  for (int v = 0; v < kVectors; ++v)
    store_words(
        hn::ReorderDemote2To(d, hn::ShiftRight<kShift>(sums[2 * v]), hn::ShiftRight<kShift>(sums[2 * v + 1])),
        output + at + v * hn::Lanes(d));
}

// `count` must be at least kLongestStep, because the last iteration overlaps the one before.
template <int kShift, class From, class To>
HWY_INLINE void weigh_row(std::span<const TermPair<From>> pairs, std::size_t count, To* output) {
  const std::size_t step = 2 * hn::Lanes(Words());
  for (std::size_t at = 0; at < count; at += step)
    weigh_step<kShift>(pairs, std::min(at, count - step), output);
}

void weigh_down(std::span<const TermPair<std::uint8_t>> pairs, std::size_t count, std::int16_t* output) {
  weigh_row<kWeightBits - kFractionBits>(pairs, count, output);
}
void weigh_across(std::span<const TermPair<std::int16_t>> pairs, std::size_t count, std::uint8_t* output) {
  weigh_row<kWeightBits + kFractionBits>(pairs, count, output);
}
#else
// These stubs are never called, because only x86 has the instruction that multiplies and adds pairs.
void weigh_down(std::span<const TermPair<std::uint8_t>>, std::size_t, std::int16_t*) {}
void weigh_across(std::span<const TermPair<std::int16_t>>, std::size_t, std::uint8_t*) {}
#endif

}  // namespace pyrblur::fixed_point::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur::fixed_point {
namespace {

// From this sigma up, the pyramid is quicker.
constexpr double kWidestSigma = 4.5;

// Returns the weights from the middle outwards, with the middle one halved. Along each axis, cutting off the
// tail costs at most 0.012 of an 8-bit step, and rounding the weights costs 0.035.
std::vector<std::int16_t> half_kernel(double sigma) {
  constexpr double kMostTail = 0.012 / 255;
  const int full_radius = static_cast<int>(6 * sigma) + 1;
  const std::vector<double> exact = gaussian_weights(sigma, full_radius);
  int radius = full_radius;
  double tail = 0;
  for (; radius > 0 && tail + 2 * exact[full_radius + radius] <= kMostTail; --radius)
    tail += 2 * exact[full_radius + radius];
  std::vector<std::int16_t> weights(radius + 1);
  int left = 1 << (kWeightBits - 1);
  for (int k = 1; k <= radius; ++k)
    left -= weights[k] =
        static_cast<std::int16_t>(std::lround(std::ldexp(exact[full_radius + k] / (1 - tail), kWeightBits)));
  weights[0] = static_cast<std::int16_t>(std::min(left, INT16_MAX));
  return weights;
}

// Groups the kernel's terms into `pairs`. `at(k)` returns the samples at distance k.
template <class Sample, class At>
void pair_terms(const std::vector<std::int16_t>& weights, const At& at,
                std::vector<TermPair<Sample>>& pairs) {
  pairs.clear();
  for (int k = 0; k < std::ssize(weights); k += 2) {
    const int next = std::min<int>(k + 1, std::ssize(weights) - 1);
    pairs.push_back(
        {{at(-k), at(k), at(-next), at(next)}, {weights[k], next > k ? weights[next] : std::int16_t{0}}});
  }
}

// Fills `radius` pixels before and after `row` by the edge rule. The caller provides room for them.
void extend_row(std::int16_t* row, Shape shape, int radius, Edge edge) {
  for (int k = 1; k <= radius; ++k) {
    for (const int x : {-k, shape.width - 1 + k}) {
      const int source = source_index(x, shape.width, edge);
      for (int c = 0; c < shape.channels; ++c)
        row[x * shape.channels + c] = source < 0 ? std::int16_t{0} : row[source * shape.channels + c];
    }
  }
}

void blur_rows(const BlurSpec& spec, Shape shape, ByteRows<const std::uint8_t> input,
               ByteRows<std::uint8_t> output) {
  const PerAxis<std::vector<std::int16_t>> weights{half_kernel(spec.sigma.x), half_kernel(spec.sigma.y)};
  const int radius = static_cast<int>(weights.x.size()) - 1;
  const std::size_t count = shape.row_samples();
  const std::vector<std::uint8_t> black(count);
  // Neighbouring rows read mostly the same input, so each thread takes long runs of them.
  const int tasks = std::min(4 * thread_count(), ceil_div(shape.height, 32));
  parallel_for(tasks, [&](int task) {
    std::vector<std::int16_t> extended(count + 2UL * radius * shape.channels);
    std::int16_t* const row = &extended[1UL * radius * shape.channels];
    std::vector<TermPair<std::uint8_t>> down;
    std::vector<TermPair<std::int16_t>> across;
    pair_terms(weights.x, [&](int k) { return row + k * shape.channels; }, across);
    for (int y = static_cast<int>(1L * shape.height * task / tasks);
         y < 1L * shape.height * (task + 1) / tasks; ++y) {
      const auto row_at = [&](int k) {
        const int source = source_index(y + k, shape.height, spec.edge.y);
        return source < 0 ? black.data() : input.row(source);
      };
      pair_terms(weights.y, row_at, down);
      PYRBLUR_DISPATCH(weigh_down)(down, count, row);
      extend_row(row, shape, radius, spec.edge.x);
      PYRBLUR_DISPATCH(weigh_across)(across, count, output.row(y));
    }
  });
}

}  // namespace
}  // namespace pyrblur::fixed_point

bool pyrblur::blur_bytes_directly(const BlurSpec& spec, Shape shape, ByteRows<const std::uint8_t> input,
                                  ByteRows<std::uint8_t> output) {
  const bool is_plain =
      spec.method == Method::pyramid && !spec.filter && !spec.is_on_sphere() && !spec.is_identity();
  if (!is_plain || std::max(spec.sigma.x, spec.sigma.y) >= fixed_point::kWidestSigma ||
      shape.row_samples() < fixed_point::kLongestStep || cpu::vector_target() < cpu::VectorTarget::avx2)
    return false;
  fixed_point::blur_rows(spec, shape, input, output);
  return true;
}
#endif
