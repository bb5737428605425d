#include "core/image/primaries.h"

#include <algorithm>
#include <cmath>

namespace pyrblur {
namespace {

using Triple = std::array<double, 3>;
using Matrix = std::array<Triple, 3>;  // by rows

// This matrix converts XYZ to cone responses (Lam 1985), as the ICC and ACES use it.
constexpr Matrix kBradford{{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};

Triple operator*(const Matrix& m, const Triple& v) {
  Triple product{};
  for (int row = 0; row < 3; ++row) product[row] = m[row][0] * v[0] + m[row][1] * v[1] + m[row][2] * v[2];
  return product;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix product{};
  for (int column = 0; column < 3; ++column) {
    const Triple own = a * Triple{b[0][column], b[1][column], b[2][column]};
    for (int row = 0; row < 3; ++row) product[row][column] = own[row];
  }
  return product;
}

Matrix diagonal(const Triple& v) { return {{{v[0], 0, 0}, {0, v[1], 0}, {0, 0, v[2]}}}; }

Matrix inverse(const Matrix& m) {
  const auto cofactor = [&](int r, int c) {
    return m[(r + 1) % 3][(c + 1) % 3] * m[(r + 2) % 3][(c + 2) % 3] -
           m[(r + 1) % 3][(c + 2) % 3] * m[(r + 2) % 3][(c + 1) % 3];
  };
  const double determinant = m[0][0] * cofactor(0, 0) + m[0][1] * cofactor(0, 1) + m[0][2] * cofactor(0, 2);
  Matrix result{};
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) result[row][column] = cofactor(column, row) / determinant;
  }
  return result;
}

Triple white_of(const Primaries& p) { return {p[6] / p[7], 1, (1 - p[6] - p[7]) / p[7]}; }

Matrix chromaticities(const Primaries& p) {
  return {{{p[0], p[2], p[4]}, {p[1], p[3], p[5]}, {1 - p[0] - p[1], 1 - p[2] - p[3], 1 - p[4] - p[5]}}};
}

// Returns how much of each primary makes white.
Triple shares_of_white(const Primaries& p) { return inverse(chromaticities(p)) * white_of(p); }

Matrix to_xyz(const Primaries& p) { return chromaticities(p) * diagonal(shares_of_white(p)); }

}  // namespace

bool span_colours(const Primaries& primaries) {
  const Triple shares = shares_of_white(primaries);
  return std::all_of(shares.begin(), shares.end(), [](double share) { return share > 1e-3 && share < 1e3; });
}

bool resemble(const Primaries& a, const Primaries& b) {
  return std::equal(a.begin(), a.end(), b.begin(),
                    [](double one, double other) { return std::abs(one - other) < 0.003; });
}

std::array<float, 3> luminance_weights(const Primaries& primaries) {
  if (resemble(primaries, kSrgbPrimaries)) return kRec709Luminance;
  const Triple y = to_xyz(primaries)[1];
  return {static_cast<float>(y[0]), static_cast<float>(y[1]), static_cast<float>(y[2])};
}

RgbFunction primaries_conversion(const Primaries& from, const Primaries& to) {
  if (resemble(from, to)) return {};
  const Triple before = kBradford * white_of(from);
  const Triple after = kBradford * white_of(to);
  const Matrix adaptation = inverse(kBradford) *
                            diagonal({after[0] / before[0], after[1] / before[1], after[2] / before[2]}) *
                            kBradford;
  return [matrix = inverse(to_xyz(to)) * adaptation * to_xyz(from)](float* rgb, int pixels) {
    for (int pixel = 0; pixel < pixels; ++pixel, rgb += 3) {
      const Triple converted = matrix * Triple{rgb[0], rgb[1], rgb[2]};
      std::copy(converted.begin(), converted.end(), rgb);
    }
  };
}

Primaries measure_primaries(const RgbFunction& convert, const Primaries& known) {
  float corners[] = {1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1};
  convert(corners, 4);
  Primaries measured{};
  for (int corner = 0; corner < 4; ++corner) {
    const float* rgb = &corners[3 * corner];
    const auto [x, y, z] = to_xyz(known) * Triple{rgb[0], rgb[1], rgb[2]};
    measured[2 * corner] = x / (x + y + z);
    measured[2 * corner + 1] = y / (x + y + z);
  }
  return measured;
}

}  // namespace pyrblur
