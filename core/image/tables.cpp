#include "core/image/tables.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <mutex>
#include <numbers>

namespace pyrblur {
namespace {

constexpr std::size_t kCachedTables = 16;

void append_ramp(const Curve& curve, int top, std::vector<float>& ramp) {
  const double peak = curve.peak();
  ramp.push_back(0);
  // The table has one entry past 1, so that interpolation at 1 has a neighbour.
  for (std::int32_t bits = kLowestBits + (1 << kRampBucketShift); bits <= kOneBits + (1 << kRampBucketShift);
       bits += 1 << kRampBucketShift) {
    ramp.push_back(static_cast<float>(top * curve.to_stored(peak * std::bit_cast<float>(bits))));
  }
}

bool append_codes(const Curve& curve, std::vector<std::int32_t>& codes) {
  constexpr std::int32_t kBucket = 1 << kCodeBucketShift;
  // Returns the bits of the least float that rounds to more than `code`.
  const auto step_after = [&](int code) {
    if (code == 255) return kOneBits + kBucket;
    return std::bit_cast<std::int32_t>(
        static_cast<float>(curve.to_linear((code + 0.5) / 255) / curve.peak()));
  };
  if (step_after(0) < kLowestBits) return false;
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

// Returns the polynomial through the curve at Chebyshev's nodes between two codes, from its lowest term up.
std::array<double, 5> fit_srgb(int first, int last) {
  if (first == 0) return {0, Curve::srgb().to_linear(1.0 / 255)};
  std::array<double, 5> nodes{};
  std::array<double, 5> terms{};
  for (int k = 0; k < 5; ++k) {
    nodes[k] = std::lerp(first, last, 0.5 + 0.5 * std::cos((k + 0.5) * std::numbers::pi / 5));
    terms[k] = Curve::srgb().to_linear(nodes[k] / 255);
  }
  // This takes Newton's divided differences, and then converts Newton's form to powers (Bjorck and Pereyra
  // 1970).
  for (int order = 1; order < 5; ++order) {
    for (int k = 4; k >= order; --k) terms[k] = (terms[k] - terms[k - 1]) / (nodes[k] - nodes[k - order]);
  }
  for (int order = 3; order >= 0; --order) {
    for (int k = order; k < 4; ++k) terms[k] -= nodes[order] * terms[k + 1];
  }
  return terms;
}

void fit_srgb_pieces(CurveTables& tables) {
  const auto piece_of = [](int code) {
    return (std::bit_cast<int>(std::fma(static_cast<float>(code), kPieceScale, kPieceOffset * kPieceScale)) >>
            kPieceShift) %
           kSrgbPieces;
  };
  for (int first = 0, last = 0; first <= UINT8_MAX; first = ++last) {
    while (last < UINT8_MAX && piece_of(last + 1) == piece_of(first)) ++last;
    const std::array<double, 5> terms = fit_srgb(first, last);
    for (int term = 0; term < 5; ++term)
      tables.pieces[term][piece_of(first)] = static_cast<float>(terms[4 - term]);
  }
  // White has to be exactly 1.
  float white = 0;
  for (int term = 0; term < 4; ++term) white = std::fma(white, 255.0F, tables.pieces[term][piece_of(255)]);
  tables.pieces[4][piece_of(255)] = std::fma(white, -255.0F, 1.0F);
}

CurveTables::Formula formula_for(SampleType type, const std::vector<Curve>& curves) {
  if (curves == std::vector<Curve>(1)) return CurveTables::Formula::linear;
  const auto is_known = [](const Curve& curve) { return curve.is_linear() || curve == Curve::srgb(); };
  const bool is_srgb = type == SampleType::u8 && std::all_of(curves.begin(), curves.end(), is_known);
  return is_srgb ? CurveTables::Formula::srgb : CurveTables::Formula::none;
}

CurveTables make_tables(SampleType type, const std::vector<Curve>& curves) {
  const int top = type == SampleType::u8 ? 255 : 65535;
  CurveTables tables{curves, formula_for(type, curves)};
  if (tables.formula == CurveTables::Formula::linear) return tables;
  bool has_codes = type == SampleType::u8;
  for (const Curve& curve : curves) {
    for (int code = 0; code <= top; ++code)
      tables.linear.push_back(static_cast<float>(curve.to_linear(static_cast<double>(code) / top)));
    if (tables.formula == CurveTables::Formula::srgb) continue;
    append_ramp(curve, top, tables.ramp);
    has_codes = has_codes && append_codes(curve, tables.codes);
  }
  if (!has_codes) tables.codes.clear();
  if (tables.formula == CurveTables::Formula::srgb) fit_srgb_pieces(tables);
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
