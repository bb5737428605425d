#include "core/ops/blur/byte_blur.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "core/dispatch.h"
#include "core/testing.h"
#include "core/testing_generators.h"

namespace pyrblur {
namespace {

// Returns the error in 8-bit steps, or zero if the processor has no fixed-point code.
double fixed_point_error(const Image& codes, const BlurSpec& spec) {
  const Shape shape = codes.shape();
  const auto stride = static_cast<std::ptrdiff_t>(shape.row_samples());
  std::vector<std::uint8_t> input;
  for (int y = 0; y < shape.height; ++y) input.insert(input.end(), codes.row(y), codes.row(y) + stride);
  const Image expected = testing::true_gaussian(codes, spec.sigma, spec.edge);
  double worst = 0;
  testing::for_each_vector_target([&] {
    std::vector<std::uint8_t> output(input.size());
    const bool is_done = blur_bytes_directly(spec, shape, {input.data(), stride}, {output.data(), stride});
    EXPECT_EQ(is_done, cpu::vector_target() >= cpu::VectorTarget::avx2);
    for (std::ptrdiff_t at = 0; is_done && at < std::ssize(output); ++at)
      worst = std::max(worst,
                       std::abs(1.0 * output[at] - expected.row(static_cast<int>(at / stride))[at % stride]));
  });
  return worst;
}

// A picture of only black and white shows the rounding of the weights most.
RC_GTEST_PROP(FixedPoint, IsWithinItsShareOfAStep, ()) {
  using testing::between;
  const int channels = between(1, 5);
  const Image noise =
      testing::noise({between(64, 150) / channels + 1, between(1, 40), channels}, between(0, 999));
  const int step = between(0, 1) == 0 ? 1 : 255;
  const Image codes = testing::paint(noise.shape(), [&](int x, int y, int c) {
    return step * std::round(noise.pixel(x, y)[c] * 255 / step);
  });
  const BlurSpec spec{{between(1, 449) / 100.0, between(0, 449) / 100.0},
                      {static_cast<Edge>(between(0, 3)), static_cast<Edge>(between(0, 3))}};
  RC_ASSERT(fixed_point_error(codes, spec) < 0.6);
}

TEST(FixedPoint, FlatStaysFlat) {
  for (const float code : {0.0F, 1.0F, 127.0F, 255.0F}) {
    for (const double sigma : {0.1, 0.5, 2.0, 4.4})
      EXPECT_LT(fixed_point_error(Image::filled({70, 5, 1}, code), BlurSpec::gaussian(sigma)), 1e-3);
  }
}

}  // namespace
}  // namespace pyrblur
