#include "core/ops/convolve/convolution.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "core/dispatch.h"
#include "core/testing.h"

namespace pyrblur {
namespace {

using testing::noise;
using testing::paint;
using testing::peak_error;

constexpr Edge kAllEdges[] = {Edge::mirror, Edge::clamp, Edge::wrap, Edge::zero};

Image brute_force(const Image& image, const Kernel& kernel, PerAxis<Edge> edge,
                  const std::vector<int>& channels = {}) {
  const Image& weights = kernel.weights;
  return paint(image.shape(), [&](int x, int y, int channel) {
    double sum = 0;
    for (int j = 0; j < weights.height(); ++j) {
      const int row = source_index(y + kernel.centre.y - j, image.height(), edge.y);
      for (int i = 0; row >= 0 && i < weights.width(); ++i) {
        const int column = source_index(x + kernel.centre.x - i, image.width(), edge.x);
        if (column >= 0)
          sum += 1.0 * weights.pixel(i, j)[channels.empty() ? 0 : channels[channel]] *
                 image.pixel(column, row)[channel];
      }
    }
    return sum;
  });
}

// Like a decoder, it has only the rows that are held, and no more than were planned for.
class HeldRows final : public RowSource {
 public:
  HeldRows(const Image& image, int most) : image_(image), most_(most) {}
  Shape shape() const override { return image_.shape(); }
  bool streams() const override { return true; }
  void hold(Range rows) override {
    EXPECT_TRUE(rows.first >= held_.first && rows.last >= held_.last && rows.size() <= most_);
    held_ = rows;
  }
  const float* read(int y, Range columns, float*) const override {
    EXPECT_TRUE(within(held_, y));
    return image_.pixel(columns.first, y);
  }

 private:
  const Image& image_;
  int most_;
  Range held_;
};

Image convolved(const Image& image, const Kernel& kernel, PerAxis<Edge> edge, const std::string& way,
                const std::vector<int>& channels = {}) {
  const Convolution plan =
      plan_convolution(cpu_backend(), kernel, {image.width(), image.height()}, edge, channels);
  EXPECT_TRUE(plan.way.starts_with(way)) << plan.way;
  HeldRows source(image, plan.work.cost(image.channels()).source_rows);
  Image result(image.shape());
  ViewSink sink(result.view());
  drain(plan.work.start(source, sink));
  return result;
}

void expect_right(const Image& image, const Kernel& kernel, PerAxis<Edge> edge, const std::string& way) {
  EXPECT_LT(peak_error(convolved(image, kernel, edge, way), brute_force(image, kernel, edge)), 3e-6)
      << kernel.weights.width() << "x" << kernel.weights.height() << " on " << image.width() << "x"
      << image.height();
}

Image product(int width, int height) {
  const Image factors = noise({std::max(width, height), 2, 1}, 3);
  return paint({width, height, 1},
               [&](int x, int y, int) { return (factors.row(0)[x] - 0.2) * factors.row(1)[y]; });
}

TEST(Convolution, EachWayAgreesWithBruteForceAtEveryEdge) {
  const Image image = noise({41, 30, 2}, 1);
  for (const Edge across : kAllEdges) {
    for (const Edge down : kAllEdges) {
      expect_right(image, {product(6, 9), {1, 7}}, {across, down}, "separable");
      expect_right(image, {noise({5, 4, 1}, 2), {4, 1}}, {across, down}, "direct");
      expect_right(image, {noise({14, 11, 1}, 2), {3, 9}}, {across, down}, "Fourier");
    }
  }
}

TEST(Convolution, RandomKernelsOfAnySizeAgreeWithBruteForce) {
  std::mt19937 random(1);
  const auto up_to = [&](int most) { return static_cast<int>(random() % most); };
  for (int round = 0; round < 60; ++round) {
    const Image image = noise({1 + up_to(30), 1 + up_to(30), 1 + up_to(3)}, round);
    const Shape size{1 + up_to(40), 1 + up_to(40), 1};
    expect_right(image, {noise(size, round), {up_to(size.width), up_to(size.height)}},
                 {kAllEdges[up_to(4)], kAllEdges[up_to(4)]}, "");
  }
}

TEST(Convolution, BandsAndTilesJoin) {
  expect_right(noise({700, 9, 1}, 1), {noise({17, 8, 1}, 2), {5, 2}}, {}, "Fourier");
  for (const Edge edge : {Edge::mirror, Edge::wrap}) {
    expect_right(noise({9, 300, 1}, 1), {noise({9, 15, 1}, 2), {5, 2}}, {Edge::clamp, edge}, "Fourier");
    expect_right(noise({9, 300, 1}, 1), {noise({3, 15, 1}, 2), {1, 13}}, {Edge::clamp, edge}, "direct");
  }
}

TEST(Convolution, IsRightOnBothSidesOfThePlannersLimits) {
  const Image image = noise({210, 4, 1}, 1);
  for (const int taps : {kMostDirectTaps, kMostDirectTaps + 1}) {
    const Image weights = noise({50, 3, 1}, 2);
    expect_right(
        image,
        {paint(weights.shape(), [&](int x, int y, int) { return 50 * y + x < taps ? weights.row(y)[x] : 0; }),
         {20, 1}},
        {}, taps > kMostDirectTaps ? "Fourier" : "direct");
  }
  expect_right(image, {product(kMostSeparableTaps - 2, 2), {199, 1}}, {}, "separable");
  expect_right(image, {product(kMostSeparableTaps - 1, 2), {199, 1}}, {}, "Fourier");
  for (const float stray : {1e-6F, 1e-4F}) {
    Kernel kernel{product(5, 3), {2, 1}};
    kernel.weights.row(2)[4] *= 1 + stray;
    expect_right(image, kernel, {}, stray < 1e-5 ? "separable" : "direct");
  }
}

TEST(Convolution, EachChannelTakesItsOwnKernelOnEveryVectorTarget) {
  // Black takes the middle channel through doubles, and the others stay in floats.
  const Image speckle = noise({50, 20, 3}, 1);
  const Image image = paint(
      speckle.shape(), [&](int x, int y, int c) { return c == 1 && x > 30 ? 0 : speckle.pixel(x, y)[c]; });
  const Kernel kernel{noise({5, 7, 2}, 2), {2, 3}};
  const Image expected = brute_force(image, kernel, {}, {1, 0, 1});
  testing::for_each_vector_target(
      [&] { EXPECT_LT(peak_error(convolved(image, kernel, {}, "Fourier", {1, 0, 1}), expected), 3e-6); });
}

TEST(Convolution, MoreChannelsThanATileHoldsStayApart) {
  expect_right(noise({70, 20, 7}, 1), {noise({12, 12, 1}, 2), {5, 2}}, {Edge::wrap, Edge::mirror}, "Fourier");
}

TEST(Convolution, FloatsAreTrustedOnlyWhileEveryPixelIsWithinHalfAPercent) {
  const Kernel kernel{noise({13, 13, 1}, 2), {6, 6}};
  for (float bright = 1; bright < 1e7; bright *= 2) {
    for (const int side : {1, 20}) {
      const Image image =
          paint({60, 24, 1}, [&](int x, int y, int) { return x / side == 1 && y / side == 0 ? bright : 1; });
      const Image result = convolved(image, kernel, {}, "Fourier");
      for (int y = 0; y < image.height(); ++y) {
        for (int x = 46; x < image.width(); ++x)
          ASSERT_NEAR(result.row(y)[x] / kernel.sums()[0].weights, 1, 5e-3) << bright;
      }
    }
  }
}

TEST(Convolution, NoSunChangesAPixelOutsideTheSupport) {
  const Kernel kernel{noise({13, 13, 1}, 2), {6, 6}};
  for (const float sun : {6e4F, 8e6F, 1e12F, 1e30F}) {
    const Image image = paint({60, 40, 1}, [&](int x, int y, int) {
      return x == 15 && y == 20 ? sun : x < 35 ? 1e-3 : 0;
    });
    const Image result = convolved(image, kernel, {}, "Fourier");
    const Image expected = brute_force(image, kernel, {});
    for (int y = 0; y < image.height(); ++y) {
      for (int x = 0; x < image.width(); ++x)
        ASSERT_NEAR(result.row(y)[x], expected.row(y)[x], 1e-4 * expected.row(y)[x]) << sun;
    }
  }
}

TEST(Convolution, ATileThatThreadsShareGivesAPointTheKernel) {
  const Kernel kernel{noise({401, 401, 1}, 2), {200, 200}};
  const Image point = paint({401, 401, 1}, [](int x, int y, int) { return x == 200 && y == 200; });
  EXPECT_LT(peak_error(convolved(point, kernel, {Edge::zero, Edge::zero}, "Fourier"), kernel.weights), 1e-7);
}

}  // namespace
}  // namespace pyrblur
