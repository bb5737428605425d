#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/pixel/convert.h"

namespace pyrblur {

// Encoding tables are indexed by the top bits of a float, which cut each octave into even buckets. Values are
// first divided by the curve's peak, and clamped to the range from 2^-kOctaves, which is zero to any curve in
// use, up to 1.
inline constexpr int kOctaves = 48;
inline constexpr std::int32_t kLowestBits = (127 - kOctaves) << 23;
inline constexpr std::int32_t kOneBits = 127 << 23;
inline constexpr int kCodeBucketShift = 16;
inline constexpr int kRampBucketShift = 14;

// A byte's piece of the sRGB curve is the half octave of (code + kPieceOffset) * kPieceScale, so the pieces
// are short where the curve bends most. The first is just the straight toe.
inline constexpr int kSrgbPieces = 8;
inline constexpr int kPieceShift = 22;
inline constexpr float kPieceOffset = 31.5F;
inline constexpr float kPieceScale = 1.5F / kPieceOffset * (1 + 0x1p-20F);

// The transfer curves of integer pixels, as tables for vector code.
struct CurveTables {
  std::vector<Curve> curves;  // the distinct ones; each has a section of each table

  // Formulas are quicker than tables, so those that they replace stay empty.
  enum class Formula {
    none,
    linear,  // both ways
    srgb,    // to bytes; a second curve is linear
  } formula = Formula::none;

  // Linear light for every stored value.
  std::vector<float> linear;
  // The stored value at the start of each bucket, to interpolate between.
  std::vector<float> ramp;
  // For 8 bits, if no bucket holds more than one step of the code: (entry + float's bits) >> 16 is the code,
  // exactly. Otherwise empty.
  std::vector<std::int32_t> codes;

  // For the sRGB formula, `linear` as polynomials in the code: a row for each term from the highest, and in
  // it an entry for each piece. They are within 3e-7 of it.
  std::array<std::array<float, kSrgbPieces>, 5> pieces{};

  int section(const Curve& curve) const;
};

// Tables are shared between images, because a thumbnail takes less time to convert than they do to make.
std::shared_ptr<const CurveTables> curve_tables(SampleType type, const std::vector<Curve>& curves);

}  // namespace pyrblur
