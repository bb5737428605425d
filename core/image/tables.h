#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/image/convert.h"

// These lookup tables apply transfer curves to 8-bit and 16-bit samples.
namespace pyrblur {

// Encoding tables are indexed by the top bits of a float, which cut each octave into even buckets. Values are
// first divided by the curve's peak, and clamped to the range from 2^-kOctaves, which is zero to any curve in
// use, up to 1.
inline constexpr int kOctaves = 48;
inline constexpr std::int32_t kLowestBits = (127 - kOctaves) << 23;
inline constexpr std::int32_t kOneBits = 127 << 23;
inline constexpr int kCodeBucketShift = 16;
inline constexpr int kRampBucketShift = 14;

// The sRGB curve is decoded in polynomial pieces. A byte's piece is the half octave in which (code +
// kPieceOffset) * kPieceScale lies, so the pieces are short where the curve bends most. The first piece is
// just the straight toe.
inline constexpr int kSrgbPieces = 8;
inline constexpr int kPieceShift = 22;
inline constexpr float kPieceOffset = 31.5F;
inline constexpr float kPieceScale = 1.5F / kPieceOffset * (1 + 0x1p-20F);

// CurveTables holds the transfer curves of integer pixels, as tables for vector code.
struct CurveTables {
  // Each distinct curve has its own section in each table.
  std::vector<Curve> curves;

  // A formula is quicker than a table, so the tables that it replaces stay empty.
  enum class Formula {
    none,
    linear,  // the only curve is linear, so samples are just scaled
    srgb,    // the samples are sRGB bytes; a second curve, if any, is linear
  } formula = Formula::none;

  // This table decodes. It has the linear light for every stored value.
  std::vector<float> linear;
  // This table encodes by interpolation. It has the stored value at the start of each bucket.
  std::vector<float> ramp;
  // This table encodes to 8 bits exactly: (entry + the float's bits) >> 16 is the code. It is empty unless
  // the samples are bytes and no bucket holds more than one step of the code.
  std::vector<std::int32_t> codes;

  // For the sRGB formula, these polynomials in the code approximate `linear` to within 3e-7. There is a row
  // for each term from the highest down, with an entry for each piece.
  std::array<std::array<float, kSrgbPieces>, 5> pieces{};

  int section(const Curve& curve) const;
};

// Returns the tables for these curves. They are cached and shared between images, because making them takes
// longer than converting a thumbnail.
std::shared_ptr<const CurveTables> curve_tables(SampleType type, const std::vector<Curve>& curves);

}  // namespace pyrblur
