#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "core/testing.h"
#include "core/testing_generators.h"

namespace pyrblur {
namespace {

using namespace pyrblur::testing;

Image gaussian(ConstView image, double sigma, PerAxis<Edge> edge = {}) {
  return blur(cpu_backend(), BlurSpec::gaussian(sigma, edge), image);
}

RC_GTEST_PROP(Gaussian, PointMatchesTheTrueResponseAnywhere, ()) {
  const Shape shape{between(1, 140), between(1, 140), 1};
  const Image image = point(shape, near_an_end(shape.width), near_an_end(shape.height));
  const BlurSpec spec{.sigma = {scale_between(0.1, 500), scale_between(0.1, 500)}, .edge = any_edges()};
  const Image actual = blur(cpu_backend(), spec, image);
  RC_ASSERT(peak_error(actual, true_gaussian(image, spec.sigma, spec.edge)) < 1e-3);
  RC_ASSERT(minimum(actual) >= 0);
}

// The filter is separable, so half the bound on one axis keeps the whole bound on two.
TEST(Gaussian, EveryPositionOnALineKeepsHalfTheBounds) {
  for (const Edge edge : {Edge::mirror, Edge::clamp, Edge::wrap, Edge::zero}) {
    for (const double sigma : {0.3, 1.0, 3.49, 3.5, 4.04, 4.6, 11.3, 31.9, 32.1, 55.0, 63.9, 64.1, 400.0}) {
      const int length = 211;
      const Image points = paint({length, length, 1}, [](int x, int y, int) { return x == y; });
      const Image actual = blur(cpu_backend(), {.sigma = {sigma, 0}, .edge = {edge, edge}}, points);
      const Image expected = true_gaussian(points, {sigma, 0}, {edge, edge});
      for (int y = 0; y < length; ++y) {
        const Range line{y, y + 1};
        ASSERT_LT(peak_error(actual.view().crop({0, length}, line), expected.view().crop({0, length}, line)),
                  5e-4)
            << "sigma " << sigma << ", edge " << static_cast<int>(edge) << ", point at " << y;
      }
    }
  }
}

RC_GTEST_PROP(Gaussian, MovingPointDoesNotPulse, ()) {
  const double sigma = scale_between(3, 300);
  const int margin = static_cast<int>(5 * sigma);
  const int positions = 48;
  const int pace = 1 + static_cast<int>(sigma / 40);
  const Shape shape{2 * margin + positions * pace + between(0, 40), positions, 1};
  const Image points = paint(shape, [&](int x, int y, int) { return x == margin + y * pace; });
  const Image blurred = blur(cpu_backend(), {.sigma = {sigma, 0}}, points);
  std::vector<float> peaks(positions);
  for (int y = 0; y < positions; ++y) peaks[y] = blurred.row(y)[margin + y * pace];
  const auto [least, most] = std::minmax_element(peaks.begin(), peaks.end());
  RC_ASSERT(std::pow(*most / *least, 2) - 1 < 5e-4);
}

RC_GTEST_PROP(Gaussian, TailIsFollowedToOneHundredThousandth, ()) {
  const double sigma = scale_between(0.5, 200);
  const int centre = static_cast<int>(7 * sigma) + between(1, 20);
  const Image blurred =
      blur(cpu_backend(), {.sigma = {sigma, 0}}, point({2 * centre + between(0, 9), 1, 1}, centre, 0));
  for (int distance = 0; std::exp(-0.5 * std::pow(distance / sigma, 2)) >= 1e-5; ++distance) {
    const double expected = blurred.row(0)[centre] * std::exp(-0.5 * std::pow(distance / sigma, 2));
    RC_ASSERT(std::abs(blurred.row(0)[centre + distance] / expected - 1) < 0.03);
  }
}

RC_GTEST_PROP(Gaussian, FlatStaysFlat, ()) {
  const Image flat = Image::filled({between(1, 300), between(1, 300), between(1, 5)}, 0.37F);
  const PerAxis<Edge> edge{static_cast<Edge>(between(0, 2)), static_cast<Edge>(between(0, 2))};
  RC_ASSERT(peak_error(gaussian(flat, scale_between(0.1, 1e5), edge), flat) < 1e-5);
}

RC_GTEST_PROP(Gaussian, MirrorAndWrapKeepEnergy, ()) {
  const Image image = noise({between(1, 90), between(1, 90), 1}, 1);
  const Image blurred = gaussian(image, scale_between(0.3, 300), {Edge::mirror, Edge::wrap});
  RC_ASSERT(std::abs(sum(blurred) / sum(image) - 1) < 1e-4);
}

RC_GTEST_PROP(Gaussian, CommutesWithFlipAndTransposition, ()) {
  const Image image = noise({between(1, 70), between(1, 70), 2}, 2);
  const auto turn = [](const Image& from) {
    return paint({from.height(), from.width(), 2},
                 [&](int x, int y, int channel) { return from.pixel(from.width() - 1 - y, x)[channel]; });
  };
  const double sigma = scale_between(0.5, 60);
  const PerAxis<Edge> edge = any_edges();
  RC_ASSERT(peak_error(turn(gaussian(image, sigma, edge)), gaussian(turn(image), sigma, {edge.y, edge.x})) <
            3e-6);
}

TEST(Gaussian, ThreeThenFourIsFive) {
  const Image image = point({101, 77, 1}, 9, 60);
  for (const double unit : {1.0, 7.0}) {
    EXPECT_LT(peak_error(gaussian(gaussian(image, 3 * unit), 4 * unit), gaussian(image, 5 * unit)), 1e-3);
  }
}

TEST(Gaussian, LargestSigmaWithZeroEdgesGivesTheTruePeak) {
  const Image blurred =
      blur(cpu_backend(), {.sigma = {kMaxSigma, 0}, .edge = {Edge::zero}}, point({500, 1, 1}, 3, 0));
  EXPECT_NEAR(blurred.row(0)[400] * kMaxSigma * std::sqrt(2 * M_PI), 1, 5e-4);
}

TEST(Gaussian, PixelsDoNotDependOnThreads) {
  const Image image = noise({1203, 701, 3}, 3);
  const auto with_threads = [&](int threads, double sigma) {
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    return tbb::task_arena(threads).execute([&] { return gaussian(image, sigma); });
  };
  for (const double sigma : {2.0, 5.0, 70.0})
    EXPECT_EQ(peak_error(with_threads(7, sigma), with_threads(1, sigma)), 0);
}

}  // namespace
}  // namespace pyrblur
