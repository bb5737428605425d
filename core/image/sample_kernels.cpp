#include "core/image/sample_kernels.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#include "core/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/sample_kernels.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/highway.h>

// GCC would not inline the lambdas by itself once they are called from an unrolled loop.
#undef PYRBLUR_INLINE_LAMBDA
#define PYRBLUR_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace pyrblur::samples::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::ScalableTag<float>;
using Ints = hn::RebindToSigned<Floats>;

// Samples are converted in groups of this many vectors, which as bytes fill one.
constexpr int kGroup = 4;

// Calls `convert(from, at, to)` for each group. The last one is padded with zeros.
template <class From, class To, class Convert>
HWY_INLINE void for_each_group(const From* from, std::size_t count, To* to, Convert&& convert) {
  const std::size_t size = kGroup * hn::Lanes(Floats());
  constexpr std::size_t kStoredPerLine = 64 / std::min(sizeof(From), sizeof(To));
  std::size_t at = 0;
  for (; at + size <= count; at += size) {
    // This prefetches the next run of the row. A blur comes back for it only after seven other rows, too
    // seldom for the processor to predict.
    for (std::size_t line = at + count; line < at + count + size; line += kStoredPerLine)
      __builtin_prefetch(std::is_same_v<From, float> ? static_cast<const void*>(to + line) : from + line, 0,
                         2);
    convert(from + at, at, to + at);
  }
  if (at == count) return;
  From last_from[kPatternUnit] = {};
  To last_to[kPatternUnit];
  std::memcpy(last_from, from + at, (count - at) * sizeof(From));
  convert(last_from, at, last_to);
  std::memcpy(to + at, last_to, (count - at) * sizeof(To));
}

// Calls `convert(from, at, to)` for each vector.
template <class From, class To, class Convert>
HWY_INLINE void for_each_vector(const From* from, std::size_t count, To* to, Convert&& convert) {
  for_each_group(from, count, to, [&](const From* group, std::size_t at, To* out) PYRBLUR_INLINE_LAMBDA {
#pragma GCC unroll 4
    for (int v = 0; v < kGroup; ++v) {
      const std::size_t lane = v * hn::Lanes(Floats());
      convert(group + lane, at + lane, out + lane);
    }
  });
}

// Walks the pattern of sections, as offsets into a table.
class SectionOffsets {
 public:
  SectionOffsets(Sections sections, std::size_t section_size)
      : sections_(sections), size_(static_cast<std::int32_t>(section_size)) {}

  HWY_INLINE hn::Vec<Ints> add_to(hn::Vec<Ints> index) {
    if (sections_.empty()) return index;
    index += hn::LoadU(Ints(), &sections_[at_]) * hn::Set(Ints(), size_);
    at_ = at_ + hn::Lanes(Ints()) == sections_.size() ? 0 : at_ + hn::Lanes(Ints());
    return index;
  }

  // Returns which of the next samples are in `section`, and advances as add_to() does. The sections' size
  // must be 1.
  HWY_INLINE hn::Mask<Floats> are_in(std::int32_t section) {
    return hn::RebindMask(Floats(), add_to(hn::Zero(Ints())) == hn::Set(Ints(), section));
  }

 private:
  Sections sections_;
  std::int32_t size_;
  std::size_t at_ = 0;
};

template <class Stored>
HWY_INLINE hn::Vec<Floats> load_codes(const Stored* from) {
  return hn::ConvertTo(Floats(), hn::PromoteTo(Ints(), hn::LoadU(hn::Rebind<Stored, Ints>(), from)));
}

// Divides by the highest code. Its reciprocal is split into a power of two and the rest, so that the quotient
// is rounded only once.
template <class Stored>
HWY_INLINE hn::Vec<Floats> over_top(hn::Vec<Floats> codes) {
  constexpr double kTop = std::numeric_limits<Stored>::max();
  constexpr auto kMost = static_cast<float>(1 / (kTop + 1));
  constexpr auto kRest = static_cast<float>(1 / kTop - kMost);
  return hn::MulAdd(codes, hn::Set(Floats(), kMost), codes * hn::Set(Floats(), kRest));
}

template <class Stored>
void look_up_as(const CurveTables& tables, Sections sections, const Stored* stored, std::size_t count,
                float* linear) {
  const float* table = tables.linear.data();
  SectionOffsets offsets(sections, std::size_t{std::numeric_limits<Stored>::max()} + 1);
  for_each_vector(stored, count, linear,
                  [&](const Stored* from, std::size_t, float* to) PYRBLUR_INLINE_LAMBDA {
                    const auto codes = hn::PromoteTo(Ints(), hn::LoadU(hn::Rebind<Stored, Ints>(), from));
                    hn::StoreU(hn::GatherIndex(Floats(), table, offsets.add_to(codes)), Floats(), to);
                  });
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
// Picking terms from registers is several times as quick as gathering from a table.
class SrgbPieces {
 public:
  HWY_INLINE explicit SrgbPieces(const CurveTables& tables) {
    for (std::size_t term = 0; term < std::size(terms_); ++term) {
#if HWY_TARGET <= HWY_AVX3
      terms_[term].raw = _mm512_broadcast_f32x8(_mm256_loadu_ps(tables.pieces[term].data()));
#else
      terms_[term] = hn::LoadU(Floats(), tables.pieces[term].data());
#endif
    }
  }

  HWY_INLINE hn::Vec<Floats> to_light(hn::Vec<Floats> codes) const {
    const Floats d;
    const auto octaves = hn::MulAdd(codes, hn::Set(d, kPieceScale), hn::Set(d, kPieceOffset * kPieceScale));
    // The lookup instruction ignores the higher bits of the index.
    const decltype(hn::IndicesFromVec(d, hn::Zero(Ints()))) piece{
        hn::ShiftRight<kPieceShift>(hn::BitCast(Ints(), octaves)).raw};
    auto light = hn::TableLookupLanes(terms_[0], piece);
#pragma GCC unroll 4
    for (int term = 1; term < 5; ++term)
      light = hn::MulAdd(light, codes, hn::TableLookupLanes(terms_[term], piece));
    return light;
  }

 private:
  hn::Vec<Floats> terms_[5];
};

void look_up_bytes(const CurveTables& tables, Sections sections, const std::uint8_t* stored,
                   std::size_t count, float* linear) {
  if (tables.formula != CurveTables::Formula::srgb)
    return look_up_as(tables, sections, stored, count, linear);
  const Floats d;
  const SrgbPieces pieces(tables);
  if (sections.empty()) {
    return for_each_vector(stored, count, linear,
                           [&](const std::uint8_t* from, std::size_t, float* to) PYRBLUR_INLINE_LAMBDA {
                             hn::StoreU(pieces.to_light(load_codes(from)), d, to);
                           });
  }
  SectionOffsets offsets(sections, 1);
  const std::int32_t linear_section = tables.section(Curve());
  for_each_vector(stored, count, linear,
                  [&](const std::uint8_t* from, std::size_t, float* to) PYRBLUR_INLINE_LAMBDA {
                    const auto codes = load_codes(from);
                    hn::StoreU(hn::IfThenElse(offsets.are_in(linear_section), over_top<std::uint8_t>(codes),
                                              pieces.to_light(codes)),
                               d, to);
                  });
}
#else
constexpr auto look_up_bytes = look_up_as<std::uint8_t>;
#endif

template <class Stored>
void scale_down(const Stored* stored, std::size_t count, float* linear) {
  for_each_vector(stored, count, linear,
                  [](const Stored* from, std::size_t, float* to) PYRBLUR_INLINE_LAMBDA {
                    hn::StoreU(over_top<Stored>(load_codes(from)), Floats(), to);
                  });
}

void look_up(const CurveTables& tables, Sections sections, SampleType type, const void* stored,
             std::size_t count, float* linear) {
  const auto* bytes = static_cast<const std::uint8_t*>(stored);
  const auto* words = static_cast<const std::uint16_t*>(stored);
  if (tables.formula == CurveTables::Formula::linear)
    return type == SampleType::u8 ? scale_down(bytes, count, linear) : scale_down(words, count, linear);
  if (type == SampleType::u8) return look_up_bytes(tables, sections, bytes, count, linear);
  look_up_as(tables, sections, words, count, linear);
}

// Loads floats as bits within the range of the tables, and notes whether any lay outside it.
class Limiter {
 public:
  HWY_INLINE Limiter() : most_(hn::Zero(Unsigned())) {}

  HWY_INLINE hn::Vec<Ints> load(const float* from) {
    // As signed integers, negative floats sort below all others, and as unsigned ones above all others. NaN
    // cannot slip through either comparison.
    const auto bits = hn::BitCast(Ints(), hn::LoadU(Floats(), from));
    most_ = hn::Max(most_, hn::BitCast(Unsigned(), bits));
    return hn::Min(hn::Max(bits, hn::Set(Ints(), kLowestBits)), hn::Set(Ints(), kOneBits));
  }

  HWY_INLINE Clipped count(const float* linear, std::size_t count) const {
    constexpr float kSlack = 1e-3F;
    if (hn::AllFalse(Unsigned(), most_ > hn::Set(Unsigned(), std::bit_cast<std::uint32_t>(1 + kSlack))))
      return {};
    const Floats d;
    Clipped clipped;
    std::size_t at = 0;
    for (; at + hn::Lanes(d) <= count; at += hn::Lanes(d)) {
      clipped.high += hn::CountTrue(d, hn::LoadU(d, linear + at) > hn::Set(d, 1 + kSlack));
      clipped.low += hn::CountTrue(d, hn::LoadU(d, linear + at) < hn::Set(d, -kSlack));
    }
    for (; at < count; ++at) {
      clipped.high += linear[at] > 1 + kSlack ? 1 : 0;
      clipped.low += linear[at] < -kSlack ? 1 : 0;
    }
    return clipped;
  }

 private:
  using Unsigned = hn::RebindToUnsigned<Ints>;
  hn::Vec<Unsigned> most_;
};

Clipped quantise_by_codes(const CurveTables& tables, Sections sections, const float* linear,
                          std::size_t count, std::uint8_t* stored) {
  const std::int32_t* table = tables.codes.data();
  SectionOffsets offsets(sections, tables.codes.size() / tables.curves.size());
  Limiter limiter;
  for_each_vector(
      linear, count, stored, [&](const float* from, std::size_t, std::uint8_t* to) PYRBLUR_INLINE_LAMBDA {
        const auto bits = limiter.load(from);
        const auto bucket = hn::ShiftRight<kCodeBucketShift>(bits - hn::Set(Ints(), kLowestBits));
        const auto codes =
            hn::ShiftRight<kCodeBucketShift>(hn::GatherIndex(Ints(), table, offsets.add_to(bucket)) + bits);
        const hn::Rebind<std::uint8_t, Ints> bytes;
        hn::StoreU(hn::U8FromU32(hn::BitCast(hn::RebindToUnsigned<Ints>(), codes)), bytes, to);
      });
  return limiter.count(linear, count);
}

template <class Stored>
HWY_INLINE void store_rounded(const hn::Vec<Floats> (&values)[kGroup], Stored* to) {
  const hn::Rebind<Stored, Ints> narrow;
#pragma GCC unroll 4
  for (int v = 0; v < kGroup; ++v)
    hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(values[v])), narrow, to + v * hn::Lanes(narrow));
}

// Packing a whole group at once takes a third of the instructions. It works within blocks of 128 bits, which
// then have to be put in order.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
HWY_INLINE void store_rounded(const hn::Vec<Floats> (&values)[kGroup], std::uint8_t* to) {
  const __m512i first =
      _mm512_packs_epi32(_mm512_cvtps_epi32(values[0].raw), _mm512_cvtps_epi32(values[1].raw));
  const __m512i second =
      _mm512_packs_epi32(_mm512_cvtps_epi32(values[2].raw), _mm512_cvtps_epi32(values[3].raw));
  const __m512i order = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  _mm512_storeu_si512(to, _mm512_permutexvar_epi32(order, _mm512_packus_epi16(first, second)));
}
#elif HWY_TARGET == HWY_AVX2
HWY_INLINE void store_rounded(const hn::Vec<Floats> (&values)[kGroup], std::uint8_t* to) {
  const __m256i first =
      _mm256_packs_epi32(_mm256_cvtps_epi32(values[0].raw), _mm256_cvtps_epi32(values[1].raw));
  const __m256i second =
      _mm256_packs_epi32(_mm256_cvtps_epi32(values[2].raw), _mm256_cvtps_epi32(values[3].raw));
  const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(to),
                      _mm256_permutevar8x32_epi32(_mm256_packus_epi16(first, second), order));
}
#endif

// `curve` turns the bits that Limiter loads into stored values.
template <class Stored, class ToStored>
HWY_INLINE Clipped round_each(const float* linear, const float* noise, std::size_t count, Stored* stored,
                              ToStored&& curve) {
  const std::size_t lanes = hn::Lanes(Floats());
  Limiter limiter;
  for_each_group(linear, count, stored,
                 [&](const float* from, std::size_t at, Stored* to) PYRBLUR_INLINE_LAMBDA {
                   hn::Vec<Floats> values[kGroup];
#pragma GCC unroll 4
                   for (int v = 0; v < kGroup; ++v) values[v] = curve(limiter.load(from + v * lanes));
                   if (noise != nullptr) {
#pragma GCC unroll 4
                     for (int v = 0; v < kGroup; ++v)
                       values[v] += hn::LoadU(Floats(), noise + at + v * lanes);
                   }
                   store_rounded(values, to);
                 });
  return limiter.count(linear, count);
}

template <class Stored>
Clipped quantise_by_ramp(const CurveTables& tables, Sections sections, const float* linear,
                         const float* noise, std::size_t count, Stored* stored) {
  const Floats d;
  const float* table = tables.ramp.data();
  SectionOffsets offsets(sections, tables.ramp.size() / tables.curves.size());
  return round_each(linear, noise, count, stored, [&](hn::Vec<Ints> bits) PYRBLUR_INLINE_LAMBDA {
    bits -= hn::Set(Ints(), kLowestBits);
    const auto bucket = offsets.add_to(hn::ShiftRight<kRampBucketShift>(bits));
    const auto within = hn::ConvertTo(d, bits & hn::Set(Ints(), (1 << kRampBucketShift) - 1)) *
                        hn::Set(d, 1.0F / (1 << kRampBucketShift));
    const auto below = hn::GatherIndex(d, table, bucket);
    return hn::MulAdd(hn::GatherIndex(d, table + 1, bucket) - below, within, below);
  });
}

template <class Stored>
Clipped scale_up(const float* linear, const float* noise, std::size_t count, Stored* stored) {
  return round_each(linear, noise, count, stored, [](hn::Vec<Ints> bits) PYRBLUR_INLINE_LAMBDA {
    return hn::BitCast(Floats(), bits) * hn::Set(Floats(), std::numeric_limits<Stored>::max());
  });
}

// Above its straight toe, sRGB's curve is all but a polynomial in the square root of the light. This one is a
// minimax fit, within 0.02 of a step of 255, and the quick square root adds at most 0.014. It is pinned at
// half light, 187.516, so that black and white still mix to 188.
HWY_INLINE hn::Vec<Floats> to_srgb_steps(hn::Vec<Floats> light) {
  constexpr float kFit[] = {439.8833F,  -1812.0534F, 3102.9257F, -2883.5312F,
                            1614.2634F, -608.51943F, 413.18725F, -11.136094F};
  const Floats d;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const auto root = light * hn::ApproximateReciprocalSqrt(light);
#else
  const auto root = hn::Sqrt(light);
#endif
  auto steps = hn::Set(d, kFit[0]);
#pragma GCC unroll 8
  for (std::size_t term = 1; term < std::size(kFit); ++term)
    steps = hn::MulAdd(steps, root, hn::Set(d, kFit[term]));
  return hn::IfThenElse(light < hn::Set(d, 0.0031308F), light * hn::Set(d, 255 * 12.92F), steps);
}

Clipped quantise_srgb(const CurveTables& tables, Sections sections, const float* linear, const float* noise,
                      std::size_t count, std::uint8_t* stored) {
  const Floats d;
  if (sections.empty()) {
    return round_each(linear, noise, count, stored, [&](hn::Vec<Ints> bits) PYRBLUR_INLINE_LAMBDA {
      return to_srgb_steps(hn::BitCast(d, bits));
    });
  }
  SectionOffsets offsets(sections, 1);
  const std::int32_t linear_section = tables.section(Curve());
  return round_each(linear, noise, count, stored, [&](hn::Vec<Ints> bits) PYRBLUR_INLINE_LAMBDA {
    const auto light = hn::BitCast(d, bits);
    return hn::IfThenElse(offsets.are_in(linear_section), light * hn::Set(d, 255), to_srgb_steps(light));
  });
}

Clipped quantise(const CurveTables& tables, Sections sections, SampleType type, const float* linear,
                 const float* noise, std::size_t count, void* stored) {
  auto* bytes = static_cast<std::uint8_t*>(stored);
  auto* words = static_cast<std::uint16_t*>(stored);
  if (tables.formula == CurveTables::Formula::linear)
    return type == SampleType::u8 ? scale_up(linear, noise, count, bytes)
                                  : scale_up(linear, noise, count, words);
  if (tables.formula == CurveTables::Formula::srgb)
    return quantise_srgb(tables, sections, linear, noise, count, bytes);
  if (type == SampleType::u16) return quantise_by_ramp(tables, sections, linear, noise, count, words);
  if (noise != nullptr || tables.codes.empty())
    return quantise_by_ramp(tables, sections, linear, noise, count, bytes);
  return quantise_by_codes(tables, sections, linear, count, bytes);
}

// Highway's own half conversions truncate and know no infinity on targets without an instruction for them.
using Halves = hn::Rebind<std::uint16_t, Floats>;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
HWY_INLINE hn::Vec<Floats> widen(hn::Vec<Halves> halves) {
  return hn::PromoteTo(Floats(), hn::BitCast(hn::Rebind<hwy::float16_t, Floats>(), halves));
}
HWY_INLINE hn::Vec<Halves> narrow(hn::Vec<Floats> floats) {
  return hn::BitCast(Halves(), hn::DemoteTo(hn::Rebind<hwy::float16_t, Floats>(), floats));
}
#else
HWY_INLINE hn::Vec<Floats> widen(hn::Vec<Halves> halves) {
  const Ints di;
  const auto bits = hn::PromoteTo(di, halves);
  const auto magnitude = bits & hn::Set(di, 0x7FFF);
  const auto bias =
      hn::IfThenElse(magnitude < hn::Set(di, 0x7C00), hn::Set(di, 112 << 23), hn::Set(di, 224 << 23));
  const auto subnormal = hn::BitCast(di, hn::ConvertTo(Floats(), magnitude) * hn::Set(Floats(), 0x1p-24F));
  const auto value =
      hn::IfThenElse(magnitude < hn::Set(di, 0x400), subnormal, hn::ShiftLeft<13>(magnitude) + bias);
  return hn::BitCast(Floats(), value | hn::ShiftLeft<16>(bits ^ magnitude));
}
HWY_INLINE hn::Vec<Halves> narrow(hn::Vec<Floats> floats) {
  const Ints di;
  const auto magnitude = hn::BitCast(di, hn::Abs(floats));
  const auto to_even = hn::Set(di, 0xFFF - (112 << 23)) + (hn::ShiftRight<13>(magnitude) & hn::Set(di, 1));
  const auto subnormal = hn::NearestInt(hn::Abs(floats) * hn::Set(Floats(), 0x1p24F));
  auto half =
      hn::IfThenElse(magnitude < hn::Set(di, 113 << 23), subnormal, hn::ShiftRight<13>(magnitude + to_even));
  half = hn::IfThenElse(magnitude > hn::Set(di, 0x7F800000), hn::Set(di, 0x7E00),
                        hn::Min(half, hn::Set(di, 0x7C00)));
  return hn::DemoteTo(Halves(), half | (hn::ShiftRight<16>(hn::BitCast(di, floats)) & hn::Set(di, 0x8000)));
}
#endif

void widen_halves(const std::uint16_t* halves, std::size_t count, float* floats) {
  for_each_vector(halves, count, floats,
                  [](const std::uint16_t* from, std::size_t, float* to)
                      PYRBLUR_INLINE_LAMBDA { hn::StoreU(widen(hn::LoadU(Halves(), from)), Floats(), to); });
}

Clipped narrow_to_halves(const float* floats, std::size_t count, std::uint16_t* halves) {
  const Floats d;
  Clipped clipped;
  for_each_vector(
      floats, count, halves, [&](const float* from, std::size_t, std::uint16_t* to) PYRBLUR_INLINE_LAMBDA {
        const auto value = hn::LoadU(d, from);
        // From 65520 up, rounding would give infinity.
        const auto overflows = hn::And(hn::Abs(value) >= hn::Set(d, 65520.0F), hn::IsFinite(value));
        clipped.high += hn::CountTrue(d, overflows);
        hn::StoreU(narrow(hn::IfThenElse(overflows, hn::CopySign(hn::Set(d, 65504.0F), value), value)),
                   Halves(), to);
      });
  return clipped;
}

}  // namespace pyrblur::samples::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur::samples {

void look_up(const CurveTables& tables, Sections sections, SampleType type, const void* stored,
             std::size_t count, float* linear) {
  PYRBLUR_DISPATCH(look_up)(tables, sections, type, stored, count, linear);
}

Clipped quantise(const CurveTables& tables, Sections sections, SampleType type, const float* linear,
                 const float* noise, std::size_t count, void* stored) {
  return PYRBLUR_DISPATCH(quantise)(tables, sections, type, linear, noise, count, stored);
}

void widen_halves(const std::uint16_t* halves, std::size_t count, float* floats) {
  PYRBLUR_DISPATCH(widen_halves)(halves, count, floats);
}

Clipped narrow_to_halves(const float* floats, std::size_t count, std::uint16_t* halves) {
  return PYRBLUR_DISPATCH(narrow_to_halves)(floats, count, halves);
}

}  // namespace pyrblur::samples
#endif
