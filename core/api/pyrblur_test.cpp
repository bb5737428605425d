#include "pyrblur/pyrblur.h"

#include <gtest/gtest.h>

#include <cmath>
#include <thread>

#include "core/testing.h"

namespace pyrblur {
namespace {

using testing::peak_error;

Layout layout_of(ConstView view) {
  return {view.shape.width, view.shape.height, view.shape.channels, Layout::Type::float32, view.stride * 4};
}

class Library : public ::testing::TestWithParam<Settings::Backend> {
 protected:
  static Settings settings(double sigma_x, double sigma_y) {
    return {.sigma_x = sigma_x, .sigma_y = sigma_y, .backend = GetParam()};
  }
};

TEST_P(Library, BlursAWindowOfABufferAndNothingAroundIt) {
  const Image image = testing::noise({70, 50, 3}, 1);
  const ConstView input = image.view().crop({3, 64}, {5, 44});
  Image canvas = Image::filled(image.shape(), 0);
  const View output = canvas.view().crop({1, 62}, {2, 41});
  Settings wrapped = settings(9, 2);
  wrapped.edge_x = Settings::Edge::wrap;
  EXPECT_EQ(gaussian_blur(input.data, layout_of(input), output.data, layout_of(output), wrapped), GetParam());
  EXPECT_LT(peak_error(output, testing::true_gaussian(input, {9, 2}, {Edge::wrap, Edge::mirror})), 1e-3);
  EXPECT_EQ(testing::sum(canvas), testing::sum(output));
}

TEST_P(Library, WorksInPlaceUpsideDownAndFromAnotherThread) {
  Image image = testing::noise({40, 30, 1}, 2);
  const Image expected = testing::true_gaussian(image, {1, 1});
  const View flipped{image.row(29), image.shape(), -image.view().stride};
  std::thread([&] {
    gaussian_blur(flipped.data, layout_of(flipped), flipped.data, layout_of(flipped), settings(1, 1));
  }).join();
  EXPECT_LT(peak_error(image, expected), 1e-3);
}

TEST_P(Library, BytesFollowTheirCurveAndAlpha) {
  const auto mean_of = [](std::vector<std::uint8_t> two_pixels, Layout::Type type, int alpha) {
    const Layout layout{2, 1, 2, type, 0, alpha};
    std::vector<std::uint8_t> blurred(4);
    gaussian_blur(two_pixels.data(), layout, blurred.data(), layout, settings(50, 0));
    return std::pair<int, int>(blurred[0], blurred[1]);
  };
  EXPECT_EQ(mean_of({0, 0, 255, 0}, Layout::Type::srgb8, -1).first, 188);
  EXPECT_EQ(mean_of({0, 0, 200, 0}, Layout::Type::uint8, -1).first, 100);
  EXPECT_EQ(mean_of({255, 0, 90, 200}, Layout::Type::srgb8, 1), std::pair(90, 100));
}

TEST_P(Library, LeavesOutHalfInfinity) {
  const std::vector<std::uint16_t> halves{0x3800, 0x7C00, 0x3800};
  std::vector<float> floats(3);
  gaussian_blur(halves.data(), {3, 1, 1, Layout::Type::half}, floats.data(), {3, 1, 1}, settings(2, 2));
  for (const float value : floats) EXPECT_NEAR(value, 0.5, 1e-6);
}

TEST_P(Library, LeavesOutNanInAnyRow) {
  const Image flat = Image::filled({3, 41, 1}, 0.5F);
  for (const double sigma : {0.25, 0.5, 2.0, 3.6}) {
    for (int y = 0; y < flat.height(); ++y) {
      Image image = Image::copy_of(flat);
      image.row(y)[1] = NAN;
      Image blurred(flat.shape());
      gaussian_blur(image.row(0), layout_of(image), blurred.row(0), layout_of(blurred), settings(0, sigma));
      ASSERT_LT(peak_error(blurred, flat), 1e-5) << "sigma " << sigma << ", row " << y;
    }
  }
}

TEST_P(Library, RefusesWhatCannotBeRight) {
  std::vector<float> pixels(16);
  const auto call = [&](const Layout& layout, double sigma) {
    gaussian_blur(pixels.data(), {4, 4, 1}, pixels.data(), layout, settings(sigma, 1));
  };
  EXPECT_THROW(call({4, 4, 1}, NAN), std::invalid_argument);
  EXPECT_THROW(call({4, 3, 1}, 1), std::invalid_argument);
  EXPECT_THROW(call({4, 4, 1, Layout::Type::float32, 8}, 1), std::invalid_argument);
  EXPECT_THROW(call({4, 4, 1, Layout::Type::float32, 0, 1}, 1), std::invalid_argument);
}

#ifdef PYRBLUR_EGL
INSTANTIATE_TEST_SUITE_P(Gpu, Library, ::testing::Values(Settings::Backend::gpu));
#endif
INSTANTIATE_TEST_SUITE_P(Cpu, Library, ::testing::Values(Settings::Backend::cpu));

}  // namespace
}  // namespace pyrblur
