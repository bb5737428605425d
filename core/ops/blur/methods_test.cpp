#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <array>
#include <numbers>

#include "core/error.h"
#include "core/image/nonfinite.h"
#include "core/ops/blur/diffusion.h"
#include "core/ops/blur/volume.h"
#include "core/testing.h"
#include "core/testing_generators.h"

namespace pyrblur {
namespace {

using namespace pyrblur::testing;
using std::numbers::pi;

Image run(const BlurSpec& spec, ConstView image) { return blur(cpu_backend(), spec, image); }

RC_GTEST_PROP(Methods, DirectIsExact, ()) {
  const Image image = noise({between(1, 60), between(1, 60), between(1, 5)}, 1);
  const BlurSpec spec{{scale_between(0.1, 200), scale_between(0.1, 200)}, any_edges(), Method::direct};
  RC_ASSERT(peak_error(run(spec, image), true_gaussian(image, spec.sigma, spec.edge)) < 1e-5);
}

// A step midway between two samples of `resize` reaches 7/8 where the Gaussian reaches 0.807, on each axis.
RC_GTEST_PROP(Methods, ApproximationsFollowTheGaussianWithEveryEdge, ()) {
  const auto [method, limit] =
      std::array{std::pair(Method::iir, 0.04), std::pair(Method::diffusion, 0.005),
                 std::pair(Method::poisson, 0.1), std::pair(Method::resize, 0.14)}[between(0, 3)];
  const Shape shape{between(80, 150), between(80, 150), between(1, 4)};
  const Image corner = paint(shape, [](int x, int y, int) { return x < 60 && y > 20; });
  const BlurSpec spec{{scale_between(2.5, 20), between(0, 1) * scale_between(2.5, 20)}, any_edges(), method};
  const Image actual = run(spec, corner);
  RC_ASSERT(peak_error(actual, true_gaussian(corner, spec.sigma, spec.edge)) < limit);
  RC_ASSERT(method == Method::iir || minimum(actual) >= 0);
}

RC_GTEST_PROP(Methods, FlatStaysFlat, ()) {
  const Image flat = Image::filled({between(1, 50), between(1, 50), between(1, 5)}, 0.37F);
  const BlurSpec spec{{scale_between(1, 3000), scale_between(1, 3000)},
                      {static_cast<Edge>(between(0, 2)), static_cast<Edge>(between(0, 2))},
                      static_cast<Method>(between(0, 5))};
  RC_ASSERT(peak_error(run(spec, flat), flat) < 1e-5);
}

// Young and van Vliet's recursion with its usual coefficients, on a line so long that its ends do not matter.
RC_GTEST_PROP(Iir, IsThePapersRecursion, ()) {
  const double sigma = scale_between(0.5, 6);
  const double q =
      sigma >= 2.5 ? 0.98711 * sigma - 0.96330 : 3.97156 - 4.14554 * std::sqrt(1 - 0.26891 * sigma);
  const double b0 = 1.57825 + 2.44413 * q + 1.4281 * q * q + 0.422205 * q * q * q;
  const double b1 = (2.44413 * q + 2.85619 * q * q + 1.26661 * q * q * q) / b0;
  const double b2 = -(1.4281 * q * q + 1.26661 * q * q * q) / b0;
  const double b3 = 0.422205 * q * q * q / b0;
  const Image image = noise({between(1, 40), 1, 1}, 2);
  const PerAxis<Edge> edge = any_edges();

  constexpr int kPad = 200;
  std::vector<double> line;
  for (int x = -kPad; x < image.width() + kPad; ++x) {
    const int source = source_index(x, image.width(), edge.x);
    line.push_back(source < 0 ? 0 : image.row(0)[source]);
  }
  for (int direction = 0; direction < 2; ++direction) {
    for (std::size_t n = 3; n < line.size(); ++n) {
      line[n] = (1 - b1 - b2 - b3) * line[n] + b1 * line[n - 1] + b2 * line[n - 2] + b3 * line[n - 3];
    }
    std::reverse(line.begin(), line.end());
  }
  const Image expected = paint(image.shape(), [&](int x, int, int) { return line[kPad + x]; });
  // Those coefficients have six digits.
  for_each_vector_target(
      [&] { RC_ASSERT(peak_error(run({{sigma, 0}, edge, Method::iir}, image), expected) < 3e-4); });
}

TEST(Iir, IsStableAtSigmaOneThousand) {
  const Image edge = paint({9000, 1, 1}, [](int x, int, int) { return x > 3000; });
  for (const Edge rule : {Edge::mirror, Edge::clamp, Edge::wrap, Edge::zero}) {
    EXPECT_LT(peak_error(run({{1000, 0}, {rule}, Method::iir}, edge), run({{1000, 0}, {rule}}, edge)), 0.02);
  }
}

TEST(Diffusion, TakesFewStableSteps) {
  const std::vector<DiffusionStep> steps = diffusion_steps(1000);
  EXPECT_LT(steps.size(), 75);
  for (const DiffusionStep& step : steps) EXPECT_TRUE(step.rate >= 0 && step.rate <= 1.0 / 6);
}

TEST(Methods, RefuseWhatTheyCannotHonour) {
  EXPECT_THROW(validate({{0.3, 0}, {}, Method::iir}), UsageError);
  EXPECT_THROW(validate({{0, 0.5}, {}, Method::poisson}), UsageError);
  EXPECT_THROW(validate({{0.5, 0.5}, {}, Method::resize}), UsageError);
  EXPECT_THROW(validate({{1e5, 1}, {Edge::zero}, Method::diffusion}), UsageError);
  EXPECT_THROW(validate({{NAN, 1}}), UsageError);
  EXPECT_THROW(validate({.levels = PerAxis<double>{2, 2}}), UsageError);
  EXPECT_THROW(validate_for_volume({{1, 1}, {}, Method::iir}), UsageError);
}

TEST(Nonfinite, IsCounted) {
  const Image flat = Image::filled({61, 40, 2}, 0.5F);
  Image image = Image::copy_of(flat);
  image.pixel(0, 0)[0] = NAN;
  image.pixel(60, 20)[1] = INFINITY;
  image.pixel(30, 39)[1] = -INFINITY;
  for_each_vector_target([&] { EXPECT_EQ(count_nonfinite(image), 3); });
}

TEST(Volume, PointBecomesTheProductOfThreeGaussians) {
  constexpr int kSide = 31;
  const Image across = true_gaussian(point({kSide, 1, 1}, 4, 0), {5, 0});
  const Image page = true_gaussian(point({kSide, kSide, 1}, 9, 20), {2, 3});
  const Image expected = paint({kSide, kSide * kSide, 1}, [&](int x, int y, int) {
    return page.row(y % kSide)[x] * across.row(0)[y / kSide];
  });
  const Image stack = point(expected.shape(), 9, 4 * kSide + 20);
  for (const auto& [method, limit] :
       {std::pair(Method::pyramid, 1e-3), {Method::direct, 1e-5}, {Method::diffusion, 0.03}}) {
    EXPECT_LT(peak_error(blur_volume(cpu_backend(), {{2, 3}, {}, method}, 5, Edge::mirror, stack,
                                     std::vector<int>(kSide)),
                         expected),
              limit);
  }
}

double latitude(int y, int height) { return pi / 2 - (y + 0.5) * pi / height; }

// The true answer for a point on the sphere: a Gaussian of the angle from it.
void expect_round_spot(Shape shape, int x0, int y0, double sigma, double limit) {
  const Image actual = run({.sigma = {sigma, sigma}, .sphere = Sphere::latlong}, point(shape, x0, y0));
  const double radians = sigma * pi / shape.height;
  const double area =
      std::cos(latitude(y0, shape.height)) * 2 * pi * pi / static_cast<double>(shape.pixels());
  // A sphere has less area around a point than a plane has, by a third of sigma squared.
  const double total = 2 * pi * radians * radians * (1 - radians * radians / 3);
  const Image expected = paint(shape, [&](int x, int y, int) {
    const double from = latitude(y0, shape.height);
    const double to = latitude(y, shape.height);
    const double cosine = std::sin(from) * std::sin(to) +
                          std::cos(from) * std::cos(to) * std::cos((x - x0) * 2 * pi / shape.width);
    return area * std::exp(-0.5 * std::pow(std::acos(std::min(cosine, 1.0)) / radians, 2)) / total;
  });
  EXPECT_LT(peak_error(actual, expected), limit) << "row " << y0 << ", sigma " << sigma;
}

TEST(Latlong, SpotIsRoundOnTheSphereAtEveryLatitude) {
  for (const double sigma : {0.8, 2.0, 5.0, 10.0, 15.0}) {
    expect_round_spot({360, 180, 1}, 0, 90, sigma, 0.03);
    expect_round_spot({360, 180, 1}, 359, 10, sigma, 0.03);
    expect_round_spot({360, 180, 1}, 7, 33, sigma, 0.03);
    expect_round_spot({361, 181, 1}, 100, 178, sigma, 0.03);
  }
}

RC_GTEST_PROP(Latlong, FlatStaysFlat, ()) {
  const int height = between(1, 70);
  const Image flat =
      Image::filled({between(0, 1) == 0 ? 2 * height : between(1, 50), height, between(1, 4)}, 0.37F);
  const double sigma = scale_between(1, 99);
  const BlurSpec spec{
      .sigma = {sigma, sigma}, .method = static_cast<Method>(between(0, 5)), .sphere = Sphere::latlong};
  RC_ASSERT(peak_error(run(spec, flat), flat) < 1e-5);
}

}  // namespace
}  // namespace pyrblur
