#pragma once

#include <complex>
#include <vector>

// Fourier transforms in double precision, several side by side in vector code. FFTW is GPL, and Debian builds
// KISS FFT only in single precision, which would smear a sun over its whole tile.
namespace pyrblur::fft {

inline constexpr int kLanes = 8;

// The same element of kLanes transforms.
struct alignas(64) Lanes {
  double real[kLanes];
  double imaginary[kLanes];
};

// The lengths that there are transforms of, up to the first that is at least `most`: multiples of kLanes
// whose factors are 2 and 3.
std::vector<int> lengths_up_to(int most);

class Transform {
 public:
  explicit Transform(int length);
  int length() const { return static_cast<int>(roots_.size()); }

  // In place. The frequencies come in an order that only inverse() knows, which is all that a convolution
  // needs.
  void forward(Lanes* values) const;
  // Leaves the values multiplied by the length.
  void inverse(Lanes* values) const;

 private:
  std::vector<std::complex<double>> roots_;  // of unity
};

void multiply(Lanes* values, const Lanes* factors, int count);
// Keeps the parts whose size is above `least` and at most `most`, and returns the sum of their squares.
double select(Lanes* values, int count, double least, double most);
// Scales the parts, and then makes those smaller than `noise` 0, and those beyond a float's range fit.
void tidy(Lanes* values, int count, double scale, double noise);
// kLanes elements, with elements and lanes exchanged.
void transpose(const Lanes* from, Lanes* to);

}  // namespace pyrblur::fft
