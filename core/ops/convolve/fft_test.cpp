#include "core/ops/convolve/fft.h"

#include <gtest/gtest.h>

namespace pyrblur {
namespace {

TEST(Fft, AFilterByAShiftedPointShiftsAtEveryLength) {
  for (const int length : fft::lengths_up_to(1200)) {
    const fft::Transform<double> transform(length);
    std::vector<fft::Lanes<double>> point(length);
    point[7].real[3] = 1;
    transform.forward(point.data());
    std::vector<fft::Lanes<double>> values(length);
    for (int at = 0; at < length; ++at) values[at].imaginary[3] = at * at % 17;
    transform.filter(values.data(), point.data());
    for (int at = 0; at < length; ++at)
      ASSERT_NEAR(values[(at + 7) % length].imaginary[3] / length, at * at % 17, 1e-12) << length;
  }
}

}  // namespace
}  // namespace pyrblur
