#include "core/pixel/sample_kernels.h"

#include <algorithm>
#include <cstring>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/pixel/sample_kernels.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pyrblur::samples::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::ScalableTag<float>;
using Ints = hn::RebindToSigned<Floats>;

// Calls `convert(from, at, to)` for each vector. The last one is padded with zeros.
template <class From, class To, class Convert>
HWY_INLINE void for_each_vector(const From* from, std::size_t count, To* to, Convert&& convert) {
  const std::size_t lanes = hn::Lanes(Floats());
  std::size_t at = 0;
  for (; at + lanes <= count; at += lanes) {
    // A blur comes back for the next run of this row after seven others, too seldom for the processor to
    // guess.
    __builtin_prefetch(std::is_same_v<From, float> ? static_cast<const void*>(to + at + count)
                                                   : from + at + count);
    convert(from + at, at, to + at);
  }
  if (at == count) return;
  From last_from[kPatternUnit] = {};
  To last_to[kPatternUnit];
  std::memcpy(last_from, from + at, (count - at) * sizeof(From));
  convert(last_from, at, last_to);
  std::memcpy(to + at, last_to, (count - at) * sizeof(To));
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

 private:
  Sections sections_;
  std::int32_t size_;
  std::size_t at_ = 0;
};

template <class Stored>
void look_up_as(const CurveTables& tables, Sections sections, const Stored* stored, std::size_t count,
                float* linear) {
  const float* table = tables.linear.data();
  SectionOffsets offsets(sections, std::size_t{std::numeric_limits<Stored>::max()} + 1);
  for_each_vector(stored, count, linear, [&](const Stored* from, std::size_t, float* to) HWY_ATTR {
    const auto codes = hn::PromoteTo(Ints(), hn::LoadU(hn::Rebind<Stored, Ints>(), from));
    hn::StoreU(hn::GatherIndex(Floats(), table, offsets.add_to(codes)), Floats(), to);
  });
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
// One curve for bytes fits in sixteen registers, and picking from them is quicker than a gather.
template <int kEntries>
HWY_INLINE __m512 pick(const __m512* table, __m512i codes) {
  if constexpr (kEntries == 32) {
    return _mm512_permutex2var_ps(table[0], codes, table[1]);
  } else {
    return _mm512_mask_blend_ps(_mm512_test_epi32_mask(codes, _mm512_set1_epi32(kEntries / 2)),
                                pick<kEntries / 2>(table, codes),
                                pick<kEntries / 2>(table + kEntries / 32, codes));
  }
}

void look_up_bytes(const CurveTables& tables, Sections sections, const std::uint8_t* stored,
                   std::size_t count, float* linear) {
  if (!sections.empty()) return look_up_as(tables, sections, stored, count, linear);
  __m512 table[16];
  std::memcpy(table, tables.linear.data(), sizeof table);
  for_each_vector(stored, count, linear, [&](const std::uint8_t* from, std::size_t, float* to) HWY_ATTR {
    _mm512_storeu_ps(
        to, pick<256>(table, hn::PromoteTo(Ints(), hn::LoadU(hn::Rebind<std::uint8_t, Ints>(), from)).raw));
  });
}
#else
constexpr auto look_up_bytes = look_up_as<std::uint8_t>;
#endif

void look_up(const CurveTables& tables, Sections sections, SampleType type, const void* stored,
             std::size_t count, float* linear) {
  if (type == SampleType::u8)
    return look_up_bytes(tables, sections, static_cast<const std::uint8_t*>(stored), count, linear);
  look_up_as(tables, sections, static_cast<const std::uint16_t*>(stored), count, linear);
}

// Loads floats as bits within the range of the tables, and notes how far outside it they went.
class Limiter {
 public:
  HWY_INLINE Limiter() : least_(hn::Zero(Floats())), most_(least_) {}

  HWY_INLINE hn::Vec<Ints> load(const float* from) {
    const auto value = hn::LoadU(Floats(), from);
    least_ = hn::Min(least_, value);
    most_ = hn::Max(most_, value);
    // As integers, negative floats sort below all others, and NaN cannot slip through.
    return hn::Min(hn::Max(hn::BitCast(Ints(), value), hn::Set(Ints(), kLowestBits)),
                   hn::Set(Ints(), kOneBits));
  }

  HWY_INLINE Clipped count(const float* linear, std::size_t count) const {
    constexpr float kSlack = 1e-3F;
    const Floats d;
    if (hn::AllTrue(d, hn::And(least_ >= hn::Set(d, -kSlack), most_ <= hn::Set(d, 1 + kSlack)))) return {};
    Clipped clipped;
    for (std::size_t at = 0; at < count; ++at) {
      clipped.high += linear[at] > 1 + kSlack ? 1 : 0;
      clipped.low += linear[at] < -kSlack ? 1 : 0;
    }
    return clipped;
  }

 private:
  hn::Vec<Floats> least_;
  hn::Vec<Floats> most_;
};

Clipped quantise_by_codes(const CurveTables& tables, Sections sections, const float* linear,
                          std::size_t count, std::uint8_t* stored) {
  const std::int32_t* table = tables.codes.data();
  SectionOffsets offsets(sections, tables.codes.size() / tables.curves.size());
  Limiter limiter;
  for_each_vector(linear, count, stored, [&](const float* from, std::size_t, std::uint8_t* to) HWY_ATTR {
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
Clipped quantise_by_ramp(const CurveTables& tables, Sections sections, const float* linear,
                         const float* noise, std::size_t count, Stored* stored) {
  const Floats d;
  const float* table = tables.ramp.data();
  SectionOffsets offsets(sections, tables.ramp.size() / tables.curves.size());
  Limiter limiter;
  for_each_vector(linear, count, stored, [&](const float* from, std::size_t at, Stored* to) HWY_ATTR {
    const auto bits = limiter.load(from) - hn::Set(Ints(), kLowestBits);
    const auto bucket = offsets.add_to(hn::ShiftRight<kRampBucketShift>(bits));
    const auto within = hn::ConvertTo(d, bits & hn::Set(Ints(), (1 << kRampBucketShift) - 1)) *
                        hn::Set(d, 1.0F / (1 << kRampBucketShift));
    const auto below = hn::GatherIndex(d, table, bucket);
    auto value = hn::MulAdd(hn::GatherIndex(d, table + 1, bucket) - below, within, below);
    if (noise != nullptr) value += hn::LoadU(d, noise + at);
    const hn::Rebind<Stored, Ints> narrow;
    hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(value)), narrow, to);
  });
  return limiter.count(linear, count);
}

Clipped quantise(const CurveTables& tables, Sections sections, SampleType type, const float* linear,
                 const float* noise, std::size_t count, void* stored) {
  if (type == SampleType::u16)
    return quantise_by_ramp(tables, sections, linear, noise, count, static_cast<std::uint16_t*>(stored));
  auto* bytes = static_cast<std::uint8_t*>(stored);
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
  for_each_vector(halves, count, floats, [](const std::uint16_t* from, std::size_t, float* to) HWY_ATTR {
    hn::StoreU(widen(hn::LoadU(Halves(), from)), Floats(), to);
  });
}

Clipped narrow_to_halves(const float* floats, std::size_t count, std::uint16_t* halves) {
  const Floats d;
  Clipped clipped;
  for_each_vector(floats, count, halves, [&](const float* from, std::size_t, std::uint16_t* to) HWY_ATTR {
    const auto value = hn::LoadU(d, from);
    // From here up, rounding would give infinity.
    const auto overflows = hn::And(hn::Abs(value) >= hn::Set(d, 65520.0F), hn::IsFinite(value));
    clipped.high += hn::CountTrue(d, overflows);
    hn::StoreU(narrow(hn::IfThenElse(overflows, hn::CopySign(hn::Set(d, 65504.0F), value), value)), Halves(),
               to);
  });
  return clipped;
}

}  // namespace pyrblur::samples::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur::samples {

HWY_EXPORT(look_up);
HWY_EXPORT(quantise);
HWY_EXPORT(widen_halves);
HWY_EXPORT(narrow_to_halves);

void look_up(const CurveTables& tables, Sections sections, SampleType type, const void* stored,
             std::size_t count, float* linear) {
  HWY_DYNAMIC_DISPATCH(look_up)(tables, sections, type, stored, count, linear);
}

Clipped quantise(const CurveTables& tables, Sections sections, SampleType type, const float* linear,
                 const float* noise, std::size_t count, void* stored) {
  return HWY_DYNAMIC_DISPATCH(quantise)(tables, sections, type, linear, noise, count, stored);
}

void widen_halves(const std::uint16_t* halves, std::size_t count, float* floats) {
  HWY_DYNAMIC_DISPATCH(widen_halves)(halves, count, floats);
}

Clipped narrow_to_halves(const float* floats, std::size_t count, std::uint16_t* halves) {
  return HWY_DYNAMIC_DISPATCH(narrow_to_halves)(floats, count, halves);
}

}  // namespace pyrblur::samples
#endif
