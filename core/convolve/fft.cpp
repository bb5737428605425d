#include "core/convolve/fft.h"

#include <algorithm>
#include <cfloat>
#include <numbers>

#include "core/cpu/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/convolve/fft.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pyrblur::fft::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, kLanes>;
constexpr int kWidth = hn::MaxLanes(Doubles());
using Root = std::complex<double>;

struct Complex {
  hn::Vec<Doubles> real;
  hn::Vec<Doubles> imaginary;
};

HWY_INLINE Complex load(const Lanes& from, int lane) {
  return {hn::Load(Doubles(), from.real + lane), hn::Load(Doubles(), from.imaginary + lane)};
}
HWY_INLINE void store(const Complex& value, Lanes& to, int lane) {
  hn::Store(value.real, Doubles(), to.real + lane);
  hn::Store(value.imaginary, Doubles(), to.imaginary + lane);
}
HWY_INLINE Complex plus(const Complex& a, const Complex& b) {
  return {a.real + b.real, a.imaginary + b.imaginary};
}
HWY_INLINE Complex minus(const Complex& a, const Complex& b) {
  return {a.real - b.real, a.imaginary - b.imaginary};
}
HWY_INLINE Complex times(const Complex& a, const Complex& b) {
  return {hn::NegMulAdd(a.imaginary, b.imaginary, a.real * b.real),
          hn::MulAdd(a.imaginary, b.real, a.real * b.imaginary)};
}
HWY_INLINE Complex scaled(const Complex& a, double by) {
  return {a.real * hn::Set(Doubles(), by), a.imaginary * hn::Set(Doubles(), by)};
}

// a - ib and a + ib, or the other way round for the inverse.
template <bool kInverse>
HWY_INLINE void quarter_turns(const Complex& a, const Complex& b, Complex& first, Complex& second) {
  (kInverse ? second : first) = Complex{a.real + b.imaginary, a.imaginary - b.real};
  (kInverse ? first : second) = Complex{a.real - b.imaginary, a.imaginary + b.real};
}

// The transform of 2, 3 or 4 values.
template <bool kInverse, int kRadix>
HWY_INLINE void butterfly(Complex (&v)[kRadix]) {
  const Complex first = v[0];
  if constexpr (kRadix == 2) {
    v[0] = plus(first, v[1]);
    v[1] = minus(first, v[1]);
  } else if constexpr (kRadix == 3) {
    const Complex sum = plus(v[1], v[2]);
    v[0] = plus(first, sum);
    quarter_turns<kInverse>(minus(first, scaled(sum, 0.5)),
                            scaled(minus(v[1], v[2]), std::numbers::sqrt3 / 2), v[1], v[2]);
  } else {
    const Complex even = plus(first, v[2]);
    const Complex odd = plus(v[1], v[3]);
    quarter_turns<kInverse>(minus(first, v[2]), minus(v[1], v[3]), v[1], v[3]);
    v[0] = plus(even, odd);
    v[2] = minus(even, odd);
  }
}

// One step of Cooley and Tukey's: between a transform, and kRadix transforms of `part` values each.
template <bool kInverse, int kRadix>
HWY_INLINE void step(Lanes* values, int part, const Root* roots, int root_step) {
  for (int at = 0; at < part; ++at) {
    for (int lane = 0; lane < kLanes; lane += kWidth) {
      Complex v[kRadix];
#pragma GCC unroll 4
      for (int k = 0; k < kRadix; ++k) v[k] = load(values[at + k * part], lane);
      if (!kInverse) butterfly<kInverse>(v);
      if (at > 0) {
#pragma GCC unroll 4
        for (int k = 1; k < kRadix; ++k) {
          const Root& root = roots[at * k * root_step];
          v[k] = times(v[k], {hn::Set(Doubles(), root.real()),
                              hn::Set(Doubles(), kInverse ? -root.imag() : root.imag())});
        }
      }
      if (kInverse) butterfly<kInverse>(v);
#pragma GCC unroll 4
      for (int k = 0; k < kRadix; ++k) store(v[k], values[at + k * part], lane);
    }
  }
}

// Depth first, so that the short transforms stay in the cache. Threes and a two go first, to end in fours.
template <bool kInverse>
void transform(Lanes* values, int length, const Root* roots, int root_step) {
  constexpr int kPowersOfFour = 0x55555555;
  const int radix = length % 3 == 0 ? 3 : (length & kPowersOfFour) != 0 ? 4 : 2;
  const int part = radix == 3 ? length / 3 : length >> (radix / 2);
  for (const bool is_own_step : {!kInverse, kInverse}) {
    if (is_own_step) {
      if (radix == 2) step<kInverse, 2>(values, part, roots, root_step);
      if (radix == 3) step<kInverse, 3>(values, part, roots, root_step);
      if (radix == 4) step<kInverse, 4>(values, part, roots, root_step);
      continue;
    }
    for (int first = 0; first < length; first += part) {
      if (part == 4) step<kInverse, 4>(values + first, 1, roots, 0);
      if (part > 4) transform<kInverse>(values + first, part, roots, root_step * radix);
    }
  }
}

void forward(Lanes* values, int length, const Root* roots) { transform<false>(values, length, roots, 1); }
void inverse(Lanes* values, int length, const Root* roots) { transform<true>(values, length, roots, 1); }

void multiply(Lanes* values, const Lanes* factors, int count) {
  for (int at = 0; at < count; ++at) {
    for (int lane = 0; lane < kLanes; lane += kWidth)
      store(times(load(values[at], lane), load(factors[at], lane)), values[at], lane);
  }
}

double select(Lanes* values, int count, double least, double most) {
  const Doubles d;
  auto squares = hn::Zero(d);
  for (auto* part = reinterpret_cast<double*>(values); part != reinterpret_cast<double*>(values + count);
       part += kWidth) {
    const auto size = hn::Abs(hn::Load(d, part));
    const auto kept =
        hn::IfThenElseZero(hn::And(size > hn::Set(d, least), size <= hn::Set(d, most)), hn::Load(d, part));
    hn::Store(kept, d, part);
    squares = hn::MulAdd(kept, kept, squares);
  }
  return hn::GetLane(hn::SumOfLanes(d, squares));
}

void tidy(Lanes* values, int count, double scale, double noise) {
  const Doubles d;
  for (auto* part = reinterpret_cast<double*>(values); part != reinterpret_cast<double*>(values + count);
       part += kWidth) {
    const auto value =
        hn::Min(hn::Max(hn::Load(d, part) * hn::Set(d, scale), hn::Set(d, -FLT_MAX)), hn::Set(d, FLT_MAX));
    hn::Store(hn::IfThenElseZero(hn::Abs(value) > hn::Set(d, noise), value), d, part);
  }
}

void transpose(const Lanes* HWY_RESTRICT from, Lanes* HWY_RESTRICT to) {
  for (int row = 0; row < kLanes; ++row) {
    for (int column = 0; column < kLanes; ++column) {
      to[row].real[column] = from[column].real[row];
      to[row].imaginary[column] = from[column].imaginary[row];
    }
  }
}

}  // namespace pyrblur::fft::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur::fft {

std::vector<int> lengths_up_to(int most) {
  std::vector<int> lengths;
  for (int odd = 1; kLanes * odd < 2 * most + kLanes; odd *= 3) {
    for (int length = kLanes * odd; length < 2 * most + kLanes; length *= 2) lengths.push_back(length);
  }
  std::sort(lengths.begin(), lengths.end());
  lengths.erase(std::lower_bound(lengths.begin(), lengths.end(), most) + 1, lengths.end());
  return lengths;
}

Transform::Transform(int length) : roots_(length) {
  for (int at = 0; at < length; ++at) roots_[at] = std::polar(1.0, -2 * std::numbers::pi * at / length);
}

void Transform::forward(Lanes* values) const { PYRBLUR_DISPATCH(forward)(values, length(), roots_.data()); }
void Transform::inverse(Lanes* values) const { PYRBLUR_DISPATCH(inverse)(values, length(), roots_.data()); }

void multiply(Lanes* values, const Lanes* factors, int count) {
  PYRBLUR_DISPATCH(multiply)(values, factors, count);
}
double select(Lanes* values, int count, double least, double most) {
  return PYRBLUR_DISPATCH(select)(values, count, least, most);
}
void tidy(Lanes* values, int count, double scale, double noise) {
  PYRBLUR_DISPATCH(tidy)(values, count, scale, noise);
}
void transpose(const Lanes* from, Lanes* to) { PYRBLUR_DISPATCH(transpose)(from, to); }

}  // namespace pyrblur::fft
#endif
