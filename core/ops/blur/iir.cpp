// The usual forward and backward recursions of third order lose all precision at large sigma, where their
// coefficients nearly cancel. The same filter split into partial fractions is a sum over its poles p of
// residue * p^|distance|. Each term is a first-order recursion: stable at any sigma, and with an exact
// starting value for every edge rule.
#include "core/ops/blur/iir.h"

#include <array>
#include <cmath>
#include <complex>
#include <vector>

#include "core/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/ops/blur/iir.cpp"
#include <hwy/foreach_target.h>
// Highway's other headers must follow foreach_target.h.
#include <hwy/highway.h>

#ifndef PYRBLUR_IIR_TYPES
#define PYRBLUR_IIR_TYPES
namespace pyrblur::iir {

using Complex = std::complex<double>;

// The first pole is real. The second is complex, and also stands for its conjugate.
struct Poles {
  std::array<Complex, 2> pole;
  std::array<Complex, 2> residue;
};

// For each pole and line, the State holds the sum of pole^distance * sample over all samples passed.
struct State {
  std::array<std::array<double, kStripLines>, 2> real{};
  std::array<std::array<double, kStripLines>, 2> imaginary{};

  Complex get(int pole, int line) const { return {real[pole][line], imaginary[pole][line]}; }
  void set(int pole, int line, Complex value) {
    real[pole][line] = value.real();
    imaginary[pole][line] = value.imag();
  }
};

}  // namespace pyrblur::iir
#endif

HWY_BEFORE_NAMESPACE();
namespace pyrblur::iir::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Advances `state` over `count` positions, `step` floats apart. If there is an `output`, adds this
// direction's half of the response to it.
void sweep(const Poles& poles, const float* input, std::ptrdiff_t step, int count, State& state,
           float* output) {
  const hn::ScalableTag<double> d;
  const hn::Rebind<float, decltype(d)> df;
  const auto single = hn::Set(d, poles.pole[0].real());
  const auto pair_real = hn::Set(d, poles.pole[1].real());
  const auto pair_imaginary = hn::Set(d, poles.pole[1].imag());
  const auto single_gain = hn::Set(d, poles.residue[0].real());
  const auto real_gain = hn::Set(d, poles.residue[1].real());
  const auto imaginary_gain = hn::Set(d, -poles.residue[1].imag());
  // Both directions count the sample itself.
  const auto own_gain = hn::Set(d, -(poles.residue[0] + poles.residue[1]).real() / 2);

  for (std::size_t line = 0; line < kStripLines; line += hn::Lanes(d)) {
    auto a = hn::LoadU(d, &state.real[0][line]);
    auto b = hn::LoadU(d, &state.real[1][line]);
    auto c = hn::LoadU(d, &state.imaginary[1][line]);
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      const auto sample = hn::PromoteTo(d, hn::LoadU(df, input + line + i * step));
      a = hn::MulAdd(a, single, sample);
      const auto next_b = hn::MulAdd(b, pair_real, hn::NegMulAdd(c, pair_imaginary, sample));
      c = hn::MulAdd(c, pair_real, b * pair_imaginary);
      b = next_b;
      if (output == nullptr) continue;
      const auto sum = hn::MulAdd(a, single_gain,
                                  hn::MulAdd(b, real_gain, hn::MulAdd(c, imaginary_gain, sample * own_gain)));
      float* const at = output + line + i * step;
      hn::StoreU(hn::LoadU(df, at) + hn::DemoteTo(df, sum), df, at);
    }
    hn::StoreU(a, d, &state.real[0][line]);
    hn::StoreU(b, d, &state.real[1][line]);
    hn::StoreU(c, d, &state.imaginary[1][line]);
  }
}

}  // namespace pyrblur::iir::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pyrblur::iir {
namespace {

// Past this many sigmas the response is below the rounding error of a float.
constexpr double kMemorySigmas = 20;

Poles poles_for(double sigma) {
  // These numbers are Young and van Vliet's fit for the scale q, and the roots of the denominator that their
  // coefficients expand.
  const double q =
      sigma >= 2.5 ? 0.98711 * sigma - 0.96330 : 3.97156 - 4.14554 * std::sqrt(1 - 0.26891 * sigma);
  const Complex pair = q / (q + Complex(1.10783, 1.40586));
  const std::array<Complex, 3> all{q / (q + 1.16680), pair, std::conj(pair)};

  Poles poles{{all[0], all[1]}, {1, 2}};
  for (int i = 0; i < 2; ++i) {
    for (int j = 0; j < 3; ++j) {
      poles.residue[i] *= (1.0 - all[j]) * (1.0 - all[j]) / (1.0 - all[i] * all[j]);
      if (j != i) poles.residue[i] /= 1.0 - all[j] / all[i];
    }
  }
  return poles;
}

// Returns the state on entering the line at one end. `near` and `far` are the sums over the line as seen from
// that end and from the other.
State entry_state(const Poles& poles, Edge edge, int length, const float* border, const State& near,
                  const State& far) {
  State state;
  for (int pole = 0; pole < 2; ++pole) {
    const Complex across = std::pow(poles.pole[pole], length);
    for (int line = 0; line < kStripLines; ++line) {
      if (edge == Edge::clamp) state.set(pole, line, double{border[line]} / (1.0 - poles.pole[pole]));
      if (edge == Edge::wrap) state.set(pole, line, far.get(pole, line) / (1.0 - across));
      if (edge == Edge::mirror) {
        state.set(pole, line,
                  (near.get(pole, line) + across * far.get(pole, line)) / (1.0 - across * across));
      }
    }
  }
  return state;
}

void blur_strip(const Poles& poles, double sigma, Edge edge, int length, float* strip) {
  const auto sweep = PYRBLUR_DISPATCH(sweep);
  const std::vector<float> samples(strip, strip + static_cast<std::ptrdiff_t>(length) * kStripLines);
  const auto at = [&](int position) {
    return samples.data() + static_cast<std::ptrdiff_t>(position) * kStripLines;
  };

  State from_start;
  State from_end;
  if (is_periodic(edge)) {
    const int memory = static_cast<int>(std::min<double>(length, std::ceil(kMemorySigmas * sigma)));
    sweep(poles, at(memory - 1), -kStripLines, memory, from_start, nullptr);
    sweep(poles, at(length - memory), kStripLines, memory, from_end, nullptr);
  }
  State forward = entry_state(poles, edge, length, at(0), from_start, from_end);
  State backward = entry_state(poles, edge, length, at(length - 1), from_end, from_start);
  std::fill_n(strip, samples.size(), 0.0F);
  sweep(poles, at(0), kStripLines, length, forward, strip);
  sweep(poles, at(length - 1), -kStripLines, length, backward, strip + samples.size() - kStripLines);
}

}  // namespace
}  // namespace pyrblur::iir

void pyrblur::recursive_blur(View image, Axis axis, double sigma, Edge edge) {
  const iir::Poles poles = iir::poles_for(sigma);
  const int length = axis == Axis::x ? image.shape.width : image.shape.height;
  filter_in_strips(image, axis, 0, [&](float* strip) { iir::blur_strip(poles, sigma, edge, length, strip); });
}
#endif
