#pragma once

#include <complex>
#include <vector>

// Fourier transforms, several side by side in vector code, for float and for double. FFTW is GPL, and Debian
// builds KISS FFT only in single precision, which would smear a sun over its whole tile.
namespace pyrblur::fft {

// The same element of several transforms.
template <class Real>
struct alignas(64) Lanes {
  static constexpr int kCount = 64 / sizeof(Real);
  Real real[kCount];
  Real imaginary[kCount];
};

// The lengths that there are transforms of, up to the first that is at least `most`: multiples of 16 whose
// factors are 2 and 3.
std::vector<int> lengths_up_to(int most);

template <class Real>
class Transform {
 public:
  explicit Transform(int length);
  int length() const { return static_cast<int>(roots_.size()); }

  // In place. The frequencies come in an order that only inverse() knows, which is all that a convolution
  // needs.
  void forward(Lanes<Real>* values) const;
  // Leaves the values multiplied by the length.
  void inverse(Lanes<Real>* values) const;
  // There, times `spectrum`, and back.
  void filter(Lanes<Real>* values, const Lanes<Real>* spectrum) const;

  // Keeps the parts whose size is above `least` and at most `most`. Adds their squares to the real parts of
  // `totals`, and keeps the largest sizes in its imaginary ones.
  void select(Lanes<Real>* values, Real least, Real most, Lanes<Real>& totals) const;
  // Scales `count` elements, makes parts smaller than `noise` 0 and those beyond a float's range fit, and
  // lowers `least` to their sizes.
  static void tidy(Lanes<Real>* values, int count, Real scale, Real noise, Lanes<Real>& least);
  // As many elements as there are lanes, with elements and lanes exchanged.
  static void transpose(const Lanes<Real>* from, Lanes<Real>* to);

 private:
  std::vector<std::complex<Real>> roots_;  // of unity
};

// The copies of those for one vector target.
template <class Real>
struct Routines {
  using Steps = void(Lanes<Real>*, const Lanes<Real>*, int, const std::complex<Real>*, int);
  Steps* forward;
  Steps* inverse;
  Steps* filter;
  void (*select)(Lanes<Real>*, int, Real, Real, Lanes<Real>&);
  void (*tidy)(Lanes<Real>*, int, Real, Real, Lanes<Real>&);
  void (*transpose)(const Lanes<Real>*, Lanes<Real>*);
};

}  // namespace pyrblur::fft
