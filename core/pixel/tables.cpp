#include "core/pixel/tables.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <mutex>

namespace pyrblur {
namespace {

constexpr std::size_t kCachedTables = 16;

void append_ramp(const Curve& curve, int top, std::vector<float>& ramp) {
  ramp.push_back(0);
  // One entry past 1, so that interpolation there has a neighbour.
  for (std::int32_t bits = kLowestBits + (1 << kRampBucketShift); bits <= kOneBits + (1 << kRampBucketShift);
       bits += 1 << kRampBucketShift) {
    ramp.push_back(static_cast<float>(top * curve.to_stored(std::bit_cast<float>(bits))));
  }
}

bool append_codes(const Curve& curve, std::vector<std::int32_t>& codes) {
  constexpr std::int32_t kBucket = 1 << kCodeBucketShift;
  // The bits of the least float that rounds to more than `code`.
  const auto step_after = [&](int code) {
    if (code == 255) return kOneBits + kBucket;
    return std::bit_cast<std::int32_t>(static_cast<float>(curve.to_linear((code + 0.5) / 255)));
  };
  int code = 0;
  std::int32_t step = step_after(code);
  for (std::int32_t start = kLowestBits; start <= kOneBits; start += kBucket) {
    // The sum carries into the next code exactly at the step.
    codes.push_back(code * kBucket - start + std::max(start + kBucket - step, 0));
    if (step >= start + kBucket) continue;
    step = step_after(++code);
    if (step < start + kBucket) return false;
  }
  return true;
}

CurveTables make_tables(SampleType type, const std::vector<Curve>& curves) {
  const int top = type == SampleType::u8 ? 255 : 65535;
  CurveTables tables{curves};
  bool has_codes = type == SampleType::u8;
  for (const Curve& curve : curves) {
    for (int code = 0; code <= top; ++code)
      tables.linear.push_back(static_cast<float>(curve.to_linear(static_cast<double>(code) / top)));
    append_ramp(curve, top, tables.ramp);
    has_codes = has_codes && append_codes(curve, tables.codes);
  }
  if (!has_codes) tables.codes.clear();
  return tables;
}

}  // namespace

int CurveTables::section(const Curve& curve) const {
  return static_cast<int>(std::find(curves.begin(), curves.end(), curve) - curves.begin());
}

std::shared_ptr<const CurveTables> curve_tables(SampleType type, const std::vector<Curve>& curves) {
  std::vector<Curve> distinct;
  for (const Curve& curve : curves) {
    if (std::find(distinct.begin(), distinct.end(), curve) == distinct.end()) distinct.push_back(curve);
  }

  static std::mutex mutex;
  static std::deque<std::pair<SampleType, std::shared_ptr<const CurveTables>>> cache;
  const std::lock_guard lock(mutex);
  for (const auto& [cached_type, tables] : cache) {
    if (cached_type == type && tables->curves == distinct) return tables;
  }
  if (cache.size() == kCachedTables) cache.pop_front();
  return cache.emplace_back(type, std::make_shared<const CurveTables>(make_tables(type, distinct))).second;
}

}  // namespace pyrblur
