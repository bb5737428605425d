#include "core/engine/plan/paper.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "core/engine/plan/kernel.h"
#include "core/error.h"
#include "core/testing.h"
#include "core/testing_generators.h"

namespace pyrblur {
namespace {

using namespace pyrblur::testing;

PaperFilter pair_of(const char* analysis, const char* synthesis) {
  return {find_analysis_filter(analysis), find_synthesis_filter(synthesis)};
}

PaperFilter any_pair() {
  const auto pick = [](auto filters) { return filters[between(0, static_cast<int>(filters.size()) - 1)]; };
  return {pick(analysis_filters()), pick(synthesis_filters())};
}

Image pyramid(const PaperFilter& filter, PerAxis<double> levels, ConstView image, PerAxis<Edge> edge = {}) {
  return blur(cpu_backend(), {.edge = edge, .filter = filter, .levels = levels}, image);
}

std::vector<float> scaled(std::span<const float> weights, float scale) {
  std::vector<float> result;
  for (const float weight : weights) {
    if (weight != 0) result.push_back(weight * scale);
  }
  return result;
}

TEST(PaperFilters, AnalysisKernelsAreThePrintedOnes) {
  const auto kernel = [](const char* name, float sum) {
    return scaled(paper_pyramid(pair_of(name, "quadratic"), {1, 1}, {64, 64}, {}).passes[0].x.kernel(0), sum);
  };
  using Weights = std::vector<float>;
  EXPECT_EQ(kernel("box2", 2), (Weights{1, 1}));
  EXPECT_EQ(kernel("box4", 4), (Weights{1, 1, 1, 1}));
  EXPECT_EQ(kernel("bartlett", 4), (Weights{1, 2, 1}));
  EXPECT_EQ(kernel("quadratic", 8), (Weights{1, 3, 3, 1}));
  EXPECT_EQ(kernel("cubic", 16), (Weights{1, 4, 6, 4, 1}));
  EXPECT_EQ(kernel("quasi", 64), (Weights{13, 19, 19, 13}));
  EXPECT_EQ(kernel("quasi-blend", 64), (Weights{13, 19, 19, 13}));
  EXPECT_EQ(kernel("1, 7,7,1", 16), (Weights{1, 7, 7, 1}));
  // Kraus and Strengert 2007, section 4.3.
  EXPECT_EQ(repeat(find_analysis_filter("quadratic").terms[0].kernel, 2).weights,
            (KernelWeights{1 / 64., 3 / 64., 6 / 64., 10 / 64., 12 / 64., 12 / 64., 10 / 64., 6 / 64.,
                           3 / 64., 1 / 64.}));
}

TEST(PaperFilters, SynthesisKernelsAreThePrintedOnes) {
  // With these analyses, a point on an even pixel makes one coarse pixel, of 1/2 or 1.
  const auto spread = [](const char* analysis, const char* synthesis, float scale) {
    const Image line = pyramid(pair_of(analysis, synthesis), {1, 0}, point({32, 1, 1}, 16, 0));
    return scaled({line.row(0), 32}, scale);
  };
  using Weights = std::vector<float>;
  EXPECT_EQ(spread("box2", "nearest", 2), (Weights{1, 1}));
  EXPECT_EQ(spread("box2", "quadratic", 8), (Weights{1, 3, 3, 1}));
  EXPECT_EQ(spread("0,1,0", "linear", 2), (Weights{1, 2, 1}));
  EXPECT_EQ(spread("0,1,0", "cubic", 8), (Weights{1, 4, 6, 4, 1}));
  EXPECT_EQ(spread("0,1,0", "four-point", 16), (Weights{-1, 9, 16, 9, -1}));
  EXPECT_EQ(spread("0,1,0", "two-step", 2), (Weights{1, 2, 1}));
}

TEST(PaperFilters, TwoStepIsFourTimesUpAndTwiceDown) {
  const KernelWeights bilinear{0, 1, 3, 5, 7, 7, 5, 3, 1, 0};
  const KernelWeights kernel = find_synthesis_filter("two-step").kernel;
  ASSERT_EQ(kernel.size(), 5);
  for (std::size_t k = 0; k < kernel.size(); ++k)
    EXPECT_EQ(2 * kernel[k], (bilinear[2 * k] + bilinear[2 * k + 1]) / 16);
}

TEST(PaperFilters, QuasiCubicPrefiltersWithThePrintedMatrix) {
  const Image coarse_point = point({32, 32, 1}, 16, 16);
  const Image prefiltered = paint({32, 32, 1}, [](int x, int y, int) {
    constexpr double kMatrix[3][3] = {{-1, -2, -1}, {-2, 36, -2}, {-1, -2, -1}};
    return x % 2 == 0 && y % 2 == 0 && std::abs(x - 16) <= 2 && std::abs(y - 16) <= 2
               ? kMatrix[y / 2 - 7][x / 2 - 7] / 24
               : 0;
  });
  EXPECT_LT(peak_error(pyramid(pair_of("0,1,0", "quasi-cubic"), {1, 1}, coarse_point),
                       pyramid(pair_of("0,1,0", "cubic"), {1, 1}, prefiltered)),
            1e-6);
}

RC_GTEST_PROP(PaperFilters, EdgesActAtFullSize, ()) {
  const PaperFilter filter = any_pair();
  const Image image = noise({between(1, 90), between(1, 12), 1}, 1);
  const PerAxis<double> levels{between(0, 24) / 4.0, between(0, 6) / 4.0};
  const PerAxis<Edge> edge = any_edges();
  // A whole number of the coarsest pixels, and more than the filter reaches.
  const PerAxis<int> pad{8 << static_cast<int>(std::ceil(levels.x)), 32};
  const Image padded =
      paint({image.width() + 2 * pad.x, image.height() + 2 * pad.y, 1}, [&](int x, int y, int) {
        x = source_index(x - pad.x, image.width(), edge.x);
        y = source_index(y - pad.y, image.height(), edge.y);
        return x < 0 || y < 0 ? 0 : image.row(y)[x];
      });
  const Image expected = pyramid(filter, levels, padded, {Edge::zero, Edge::zero});
  const Image actual = pyramid(filter, levels, image, edge);
  RC_ASSERT(peak_error(actual, expected.view().crop({pad.x, pad.x + image.width()},
                                                    {pad.y, pad.y + image.height()})) < 1e-5);
  RC_ASSERT(filter.synthesis.can_ring || minimum(actual) >= 0);
}

RC_GTEST_PROP(PaperFilters, FractionalLevelsBlendTheWholeOnes, ()) {
  const PaperFilter filter = any_pair();
  const Image image = noise({between(1, 50), between(1, 50), 2}, 2);
  const double whole = between(0, 4);
  const double share = between(1, 7) / 8.0;
  const PerAxis<Edge> edge = any_edges();
  const Image below = pyramid(filter, {whole, whole}, image, edge);
  const Image above = pyramid(filter, {whole + 1, whole + 1}, image, edge);
  const Image expected = paint(image.shape(), [&](int x, int y, int c) {
    return std::lerp(below.pixel(x, y)[c], above.pixel(x, y)[c], share);
  });
  RC_ASSERT(peak_error(pyramid(filter, {whole + share, whole + share}, image, edge), expected) < 1e-5);
}

RC_GTEST_PROP(PaperFilters, AveragedResponseIsCentredAndHasTheSigmaAsked, ()) {
  const BlurSpec spec{.sigma = {scale_between(0.3, 9), 0}, .filter = any_pair()};
  constexpr int kPhases = 64;
  constexpr int kCentre = 256;
  const Image lines =
      blur(cpu_backend(), spec,
           paint({2 * kCentre + kPhases, kPhases, 1}, [](int x, int y, int) { return x == kCentre + y; }));
  double shift = 0;
  double spread = 0;
  for (int y = 0; y < kPhases; ++y) {
    for (int x = 0; x < lines.width(); ++x) {
      const double offset = x - kCentre - y;
      shift += lines.row(y)[x] * offset / kPhases;
      spread += lines.row(y)[x] * offset * offset / kPhases;
      if (std::abs(offset) > blur_radius(spec).x) RC_ASSERT(lines.row(y)[x] == 0);
    }
  }
  RC_ASSERT(std::abs(shift) < 1e-4);
  RC_ASSERT(std::abs(std::sqrt(spread) / spec.sigma.x - 1) < 1e-4);
}

TEST(PaperFilters, TheMostLevelsOnASmallOddImageGiveItsMean) {
  const Image image = noise({33, 31, 1}, 3);
  const Image mean = Image::filled(image.shape(), static_cast<float>(sum(image) / (33 * 31)));
  EXPECT_LT(peak_error(pyramid(pair_of("quasi", "quadratic"), {kMaxLevels, kMaxLevels}, image), mean), 1e-4);
}

TEST(PaperFilters, BadKernelsAreRefused) {
  for (const char* text :
       {"nope", "1,2", "1,,1", "0,0", "1,nan,1", "-1,-1", "-9,19,-9", "1e308,1e308", "1,1,"}) {
    EXPECT_THROW(find_analysis_filter(text), UsageError) << text;
  }
}

TEST(Kernel, MergedTapsInterpolateToTheSameWeights) {
  const std::vector<double> weights = binomial_weights(6);
  EXPECT_NEAR(weights[2], 15.0 / 64, 1e-15);
  std::vector<double> rebuilt(8);
  for (const BilinearTap& tap : merge_bilinear_taps(weights)) {
    const auto left = static_cast<std::size_t>(tap.offset);
    rebuilt[left] += tap.weight * (1 - std::fmod(tap.offset, 1));
    rebuilt[left + 1] += tap.weight * std::fmod(tap.offset, 1);
  }
  for (std::size_t k = 0; k < weights.size(); ++k) EXPECT_NEAR(rebuilt[k], weights[k], 1e-15);
  EXPECT_NEAR(variance(binomial_weights(5001)), 5001 / 4.0, 1e-6);
}

}  // namespace
}  // namespace pyrblur
