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
// factors are 2, 3 and 5.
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

 private:
  std::vector<std::complex<Real>> roots_;  // of unity
};

// For each lane, over both parts of its elements.
template <class Real>
struct alignas(64) LaneNorms {
  Real squares[Lanes<Real>::kCount];
  Real largest[Lanes<Real>::kCount];
  Real smallest[Lanes<Real>::kCount];  // of the sizes that are not 0
};

// The vector code for one target.
template <class Real>
struct Routines {
  using Element = Lanes<Real>;
  using Steps = void(Element*, const Element*, int, const std::complex<Real>*, int);
  Steps* forward;
  Steps* inverse;
  Steps* filter;

  // Two rows of samples, into `count` elements that are `pitch` apart.
  void (*load_rows)(const float* real, const float* imaginary, int count, Element* to, int pitch);
  // The other way, for `count` samples of one part.
  void (*store_row)(const Real* part, int pitch, int count, float* to);
  // Keeps the parts whose size is above `least` and at most `most`.
  LaneNorms<Real> (*select)(Element* values, int count, Real least, Real most);
  // Scales the values, and makes parts smaller than `noise` 0 and those beyond a float's range fit. Returns
  // their least sizes.
  Element (*scale_and_denoise)(Element* values, int count, Real scale, Real noise);
  // A square is as many elements as there are lanes. Its lane i is the element lines[places[i]].
  void (*to_lines)(Element* square, Element* lines, const int* places);
  void (*from_lines)(Element* square, Element* lines, const int* places);
};

template <class Real>
const Routines<Real>& routines();
template <>
const Routines<float>& routines();
template <>
const Routines<double>& routines();

}  // namespace pyrblur::fft
