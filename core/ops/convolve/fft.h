#pragma once

#include <complex>
#include <vector>

// This FFT runs several transforms side by side in vector code, for float and for double. We have our own
// because FFTW is GPL, and Debian builds KISS FFT only in single precision, which would smear a sun over its
// whole tile.
namespace pyrblur::fft {

// Lanes holds one complex element from each of several independent transforms.
template <class Real>
struct alignas(64) Lanes {
  static constexpr int kCount = 64 / sizeof(Real);
  Real real[kCount];
  Real imaginary[kCount];
};

// Returns the supported lengths in rising order, up to the first that is at least `most`. They are multiples
// of 16 whose prime factors are 2, 3 and 5.
std::vector<int> lengths_up_to(int most);

template <class Real>
class Transform {
 public:
  explicit Transform(int length);
  int length() const { return static_cast<int>(roots_.size()); }

  // Runs the forward FFT in place. The frequencies come out in a scrambled order that inverse() undoes, which
  // is all that a convolution needs.
  void forward(Lanes<Real>* values) const;
  // Runs the inverse FFT in place. It does not normalise, so the values come out multiplied by the length.
  void inverse(Lanes<Real>* values) const;
  // Runs the forward FFT, multiplies by `spectrum`, and runs the inverse FFT.
  void filter(Lanes<Real>* values, const Lanes<Real>* spectrum) const;

 private:
  std::vector<std::complex<Real>> roots_;  // the roots of unity, or twiddle factors
};

// LaneNorms holds, for each lane, the sum of squares and the extreme magnitudes of its real and imaginary
// parts.
template <class Real>
struct alignas(64) LaneNorms {
  Real squares[Lanes<Real>::kCount];
  Real largest[Lanes<Real>::kCount];
  Real smallest[Lanes<Real>::kCount];  // ignores zeros
};

// Routines points to the vector code that was compiled for one Highway target.
template <class Real>
struct Routines {
  using Element = Lanes<Real>;
  using Steps = void(Element*, const Element*, int, const std::complex<Real>*, int);
  Steps* forward;
  Steps* inverse;
  Steps* filter;

  // Copies two rows of samples into the real and imaginary parts of `count` elements that are `pitch` apart.
  void (*load_rows)(const float* real, const float* imaginary, int count, Element* to, int pitch);
  // Copies `count` samples out of the real or the imaginary parts of elements that are `pitch` apart.
  void (*store_row)(const Real* part, int pitch, int count, float* to);
  // Keeps the real and imaginary parts whose magnitude is above `least` and at most `most`, and zeroes the
  // rest. Returns the norms of the parts that were kept.
  LaneNorms<Real> (*select)(Element* values, int count, Real least, Real most);
  // Multiplies the values by `scale`, zeroes parts no larger than `noise`, and clamps the rest to a float's
  // range. Returns the least magnitude in each lane.
  Element (*scale_and_denoise)(Element* values, int count, Real scale, Real noise);
  // These two functions transpose a square, which has as many elements as there are lanes, to `lines` and
  // back. Lane i of the square becomes the element lines[places[i]].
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
