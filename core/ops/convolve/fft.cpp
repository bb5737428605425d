#include "core/ops/convolve/fft.h"

#include <algorithm>
#include <cfloat>
#include <cstring>
#include <numbers>
#include <utility>

#include "core/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/ops/convolve/fft.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pyrblur::fft::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Real>
struct Steps {
  using Reals = hn::CappedTag<Real, Lanes<Real>::kCount>;
  using Element = Lanes<Real>;
  using Root = std::complex<Real>;
  static constexpr int kLanes = Element::kCount;
  static constexpr int kWidth = hn::MaxLanes(Reals());

  struct Complex {
    // On Arm, GCC would compile implicit constructors for another target than the vectors'.
    HWY_INLINE Complex() {}
    HWY_INLINE Complex(hn::Vec<Reals> first, hn::Vec<Reals> second) : real(first), imaginary(second) {}

    hn::Vec<Reals> real;
    hn::Vec<Reals> imaginary;
  };

  static HWY_INLINE Complex load(const Element& from, int lane) {
    return {hn::Load(Reals(), from.real + lane), hn::Load(Reals(), from.imaginary + lane)};
  }
  static HWY_INLINE void store(const Complex& value, Element& to, int lane) {
    hn::Store(value.real, Reals(), to.real + lane);
    hn::Store(value.imaginary, Reals(), to.imaginary + lane);
  }
  static HWY_INLINE Complex plus(const Complex& a, const Complex& b) {
    return {a.real + b.real, a.imaginary + b.imaginary};
  }
  static HWY_INLINE Complex minus(const Complex& a, const Complex& b) {
    return {a.real - b.real, a.imaginary - b.imaginary};
  }
  static HWY_INLINE Complex times(const Complex& a, const Complex& b) {
    return {hn::NegMulAdd(a.imaginary, b.imaginary, a.real * b.real),
            hn::MulAdd(a.imaginary, b.real, a.real * b.imaginary)};
  }
  static HWY_INLINE Complex scaled(const Complex& a, Real by) {
    return {a.real * hn::Set(Reals(), by), a.imaginary * hn::Set(Reals(), by)};
  }

  // Computes a - ib and a + ib. The inverse transform swaps the two results.
  template <bool kInverse>
  static HWY_INLINE void quarter_turns(const Complex& a, const Complex& b, Complex& first, Complex& second) {
    (kInverse ? second : first) = Complex{a.real + b.imaginary, a.imaginary - b.real};
    (kInverse ? first : second) = Complex{a.real - b.imaginary, a.imaginary + b.real};
  }

  // Transforms 2 to 5 values in place.
  template <bool kInverse, int kRadix>
  static HWY_INLINE void butterfly(Complex (&v)[kRadix]) {
    const Complex first = v[0];
    if constexpr (kRadix == 2) {
      v[0] = plus(first, v[1]);
      v[1] = minus(first, v[1]);
    } else if constexpr (kRadix == 3) {
      const Complex sum = plus(v[1], v[2]);
      v[0] = plus(first, sum);
      quarter_turns<kInverse>(minus(first, scaled(sum, 0.5)),
                              scaled(minus(v[1], v[2]), std::numbers::sqrt3_v<Real> / 2), v[1], v[2]);
    } else if constexpr (kRadix == 5) {
      // These are the cosines and sines of one fifth and two fifths of a turn.
      constexpr Real kCos[] = {Real(0.30901699437494742), Real(-0.80901699437494742)};
      constexpr Real kSin[] = {Real(0.95105651629515357), Real(0.58778525229247313)};
      const Complex sums[] = {plus(v[1], v[4]), plus(v[2], v[3])};
      const Complex differences[] = {minus(v[1], v[4]), minus(v[2], v[3])};
      v[0] = plus(first, plus(sums[0], sums[1]));
      quarter_turns<kInverse>(plus(first, plus(scaled(sums[0], kCos[0]), scaled(sums[1], kCos[1]))),
                              plus(scaled(differences[0], kSin[0]), scaled(differences[1], kSin[1])), v[1],
                              v[4]);
      quarter_turns<kInverse>(plus(first, plus(scaled(sums[0], kCos[1]), scaled(sums[1], kCos[0]))),
                              minus(scaled(differences[0], kSin[1]), scaled(differences[1], kSin[0])), v[2],
                              v[3]);
    } else {
      const Complex even = plus(first, v[2]);
      const Complex odd = plus(v[1], v[3]);
      quarter_turns<kInverse>(minus(first, v[2]), minus(v[1], v[3]), v[1], v[3]);
      v[0] = plus(even, odd);
      v[2] = minus(even, odd);
    }
  }

  // Runs one Cooley-Tukey step, which splits a transform into kRadix transforms of `part` values each. The
  // inverse step joins them.
  template <bool kInverse, int kRadix>
  static HWY_INLINE void step(Element* values, int part, const Root* roots, int root_step) {
    for (int at = 0; at < part; ++at) {
      for (int lane = 0; lane < kLanes; lane += kWidth) {
        Complex v[kRadix];
#pragma GCC unroll 5
        for (int k = 0; k < kRadix; ++k) v[k] = load(values[at + k * part], lane);
        if (!kInverse) butterfly<kInverse>(v);
        if (at > 0) {
#pragma GCC unroll 5
          for (int k = 1; k < kRadix; ++k) {
            const Root& root = roots[at * k * root_step];
            v[k] = times(v[k], {hn::Set(Reals(), root.real()),
                                hn::Set(Reals(), kInverse ? -root.imag() : root.imag())});
          }
        }
        if (kInverse) butterfly<kInverse>(v);
#pragma GCC unroll 5
        for (int k = 0; k < kRadix; ++k) store(v[k], values[at + k * part], lane);
      }
    }
  }

  template <bool kInverse>
  static HWY_INLINE void step(int radix, Element* values, int part, const Root* roots, int root_step) {
    if (radix == 2) step<kInverse, 2>(values, part, roots, root_step);
    if (radix == 3) step<kInverse, 3>(values, part, roots, root_step);
    if (radix == 4) step<kInverse, 4>(values, part, roots, root_step);
    if (radix == 5) step<kInverse, 5>(values, part, roots, root_step);
  }

  // Runs the forward transform, the inverse, or both with a multiplication by `spectrum` in between. The
  // recursion is depth first, so that the short transforms stay in the cache. Radices 5, 3 and 2 go first, so
  // that the last is always 4.
  template <bool kForward, bool kInverse>
  static void transform(Element* values, const Element* spectrum, int length, const Root* roots,
                        int root_step) {
    constexpr int kPowersOfFour = 0x55555555;
    const int radix = length % 5 == 0 ? 5 : length % 3 == 0 ? 3 : (length & kPowersOfFour) != 0 ? 4 : 2;
    const int part = radix == 5 ? length / 5 : radix == 3 ? length / 3 : length >> (radix / 2);
    if (kForward) step<false>(radix, values, part, roots, root_step);
    for (int first = 0; first < length; first += part) {
      if (part > 4) {
        transform<kForward, kInverse>(values + first, spectrum + first, part, roots, root_step * radix);
        continue;
      }
      for (int lane = 0; lane < kLanes; lane += kWidth) {
        Complex v[4];
#pragma GCC unroll 4
        for (int k = 0; k < 4; ++k) v[k] = load(values[first + k], lane);
        if (kForward) butterfly<false>(v);
#pragma GCC unroll 4
        for (int k = 0; k < (kForward && kInverse ? 4 : 0); ++k)
          v[k] = times(v[k], load(spectrum[first + k], lane));
        if (kInverse) butterfly<true>(v);
#pragma GCC unroll 4
        for (int k = 0; k < 4; ++k) store(v[k], values[first + k], lane);
      }
    }
    if (kInverse) step<true>(radix, values, part, roots, root_step);
  }

  static void load_rows(const float* real, const float* imaginary, int count, Element* to, int pitch) {
    for (int at = 0; at < count; ++at, real += kLanes, imaginary += kLanes, to += pitch) {
      convert(real, to->real);
      convert(imaginary, to->imaginary);
    }
  }

  static void store_row(const Real* part, int pitch, int count, float* to) {
    for (; count >= kLanes; count -= kLanes, to += kLanes) {
      convert(part, to);
      if (count > kLanes) part += 2 * kLanes * pitch;
    }
    for (int lane = 0; lane < count; ++lane) to[lane] = static_cast<float>(part[lane]);
  }

  template <class From, class To>
  static HWY_INLINE void convert(const From* from, To* to) {
    using Given [[gnu::vector_size(kLanes * sizeof(From))]] = From;
    using Wanted [[gnu::vector_size(kLanes * sizeof(To))]] = To;
    Given given;
    std::memcpy(&given, from, sizeof given);
    const Wanted wanted = __builtin_convertvector(given, Wanted);
    std::memcpy(to, &wanted, sizeof wanted);
  }

  static LaneNorms<Real> select(Element* values, int count, Real least, Real most) {
    const Reals d;
    LaneNorms<Real> lane_norms;
    for (int lane = 0; lane < kLanes; lane += kWidth) {
      auto squares = hn::Zero(d);
      auto largest = hn::Zero(d);
      auto smallest = hn::Set(d, FLT_MAX);
      for (int at = 0; at < count; ++at) {
        for (Real* part : {values[at].real + lane, values[at].imaginary + lane}) {
          const auto magnitude = hn::Abs(hn::Load(d, part));
          const auto is_kept = hn::And(magnitude > hn::Set(d, least), magnitude <= hn::Set(d, most));
          const auto kept = hn::IfThenElseZero(is_kept, hn::Load(d, part));
          hn::Store(kept, d, part);
          squares = hn::MulAdd(kept, kept, squares);
          largest = hn::Max(largest, hn::Abs(kept));
          smallest = hn::Min(smallest, hn::IfThenElse(is_kept, magnitude, hn::Set(d, FLT_MAX)));
        }
      }
      hn::Store(squares, d, lane_norms.squares + lane);
      hn::Store(largest, d, lane_norms.largest + lane);
      hn::Store(smallest, d, lane_norms.smallest + lane);
    }
    return lane_norms;
  }

  static Element scale_and_denoise(Element* values, int count, Real scale, Real noise) {
    const Reals d;
    Element least;
    for (int lane = 0; lane < kLanes; lane += kWidth) {
      Complex magnitudes{hn::Set(d, FLT_MAX), hn::Set(d, FLT_MAX)};
      for (int at = 0; at < count; ++at) {
        Complex value = scaled(load(values[at], lane), scale);
        denoise_part(value.real, hn::Set(d, noise), magnitudes.real);
        denoise_part(value.imaginary, hn::Set(d, noise), magnitudes.imaginary);
        store(value, values[at], lane);
      }
      store(magnitudes, least, lane);
    }
    return least;
  }

  static HWY_INLINE void denoise_part(hn::Vec<Reals>& part, const hn::Vec<Reals>& noise,
                                      hn::Vec<Reals>& least) {
    const auto most = hn::Set(Reals(), FLT_MAX);
    part = hn::IfThenElseZero(hn::Abs(part) > noise, hn::Min(hn::Max(part, hn::Neg(most)), most));
    least = hn::Min(least, hn::Abs(part));
  }

  // A square of vectors is transposed by interleaving its two halves, once for each bit of its side.
  template <int... kLane>
  static HWY_INLINE void transpose_square(const auto& from, const auto& to,
                                          std::integer_sequence<int, kLane...>) {
    using Vector [[gnu::vector_size(kWidth * sizeof(Real))]] = Real;

    Vector rows[2][kWidth];
    int now = 0;
#pragma GCC unroll 16
    for (int row = 0; row < kWidth; ++row) std::memcpy(&rows[0][row], from(row), sizeof(Vector));
#pragma GCC unroll 4
    for (int bit = 1; bit < kWidth; bit *= 2) {
#pragma GCC unroll 8
      for (int row = 0; row < kWidth / 2; ++row) {
        const Vector upper = rows[now][row];
        const Vector lower = rows[now][row + kWidth / 2];
        rows[1 - now][2 * row] = __builtin_shufflevector(upper, lower, (kLane / 2 + kLane % 2 * kWidth)...);
        rows[1 - now][2 * row + 1] =
            __builtin_shufflevector(upper, lower, (kWidth / 2 + kLane / 2 + kLane % 2 * kWidth)...);
      }
      now = 1 - now;
    }
#pragma GCC unroll 16
    for (int row = 0; row < kWidth; ++row) std::memcpy(to(row), &rows[now][row], sizeof(Vector));
  }

  template <bool kToLines>
  static void transpose(Element* square, Element* lines, const int* places) {
    constexpr auto kEachLane = std::make_integer_sequence<int, kWidth>();
    for (const auto part : {&Element::real, &Element::imaginary}) {
      for (int row = 0; row < kLanes; row += kWidth) {
        for (int column = 0; column < kLanes; column += kWidth) {
          const auto in_square = [&](int at) HWY_ATTR { return square[row + at].*part + column; };
          const auto in_lines = [&](int at) HWY_ATTR { return lines[places[column + at]].*part + row; };
          if (kToLines) transpose_square(in_square, in_lines, kEachLane);
          if (!kToLines) transpose_square(in_lines, in_square, kEachLane);
        }
      }
    }
  }
};

template <class Real>
constexpr Routines<Real> kRoutines{Steps<Real>::template transform<true, false>,
                                   Steps<Real>::template transform<false, true>,
                                   Steps<Real>::template transform<true, true>,
                                   Steps<Real>::load_rows,
                                   Steps<Real>::store_row,
                                   Steps<Real>::select,
                                   Steps<Real>::scale_and_denoise,
                                   Steps<Real>::template transpose<true>,
                                   Steps<Real>::template transpose<false>};

const Routines<float>& float_routines() { return kRoutines<float>; }
const Routines<double>& double_routines() { return kRoutines<double>; }

}  // namespace pyrblur::fft::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur::fft {

template <>
const Routines<float>& routines() {
  return PYRBLUR_DISPATCH(float_routines)();
}

template <>
const Routines<double>& routines() {
  return PYRBLUR_DISPATCH(double_routines)();
}

std::vector<int> lengths_up_to(int most) {
  constexpr int kLeast = Lanes<float>::kCount;
  std::vector<int> lengths;
  for (const int fives : {1, 5, 25}) {
    for (int odd = kLeast * fives; odd < 2 * most + kLeast; odd *= 3) {
      for (int length = odd; length < 2 * most + kLeast; length *= 2) lengths.push_back(length);
    }
  }
  std::sort(lengths.begin(), lengths.end());
  lengths.erase(std::lower_bound(lengths.begin(), lengths.end(), most) + 1, lengths.end());
  return lengths;
}

template <class Real>
Transform<Real>::Transform(int length) : roots_(length) {
  for (int at = 0; at < length; ++at) roots_[at] = std::polar(1.0, -2 * std::numbers::pi * at / length);
}

template <class Real>
void Transform<Real>::forward(Lanes<Real>* values) const {
  routines<Real>().forward(values, values, length(), roots_.data(), 1);
}

template <class Real>
void Transform<Real>::inverse(Lanes<Real>* values) const {
  routines<Real>().inverse(values, values, length(), roots_.data(), 1);
}

template <class Real>
void Transform<Real>::filter(Lanes<Real>* values, const Lanes<Real>* spectrum) const {
  routines<Real>().filter(values, spectrum, length(), roots_.data(), 1);
}

template class Transform<float>;
template class Transform<double>;

}  // namespace pyrblur::fft
#endif
