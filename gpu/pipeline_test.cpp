#include "gpu/pipeline.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/engine/plan/kernel.h"
#include "core/ops/blur/blur.h"
#include "gpu/merged_taps.h"

namespace pyrblur::gpu {
namespace {

constexpr Limits kCapable{.max_side = 16384, .linear_filtering = true};

AxisFilter reduction(std::vector<float> kernel, int start) {
  return {64, 32, Edge::mirror, 2, static_cast<int>(kernel.size()), {start}, std::move(kernel)};
}

Pipeline paper_pipeline(const char* analysis, const char* synthesis, double levels,
                        const Limits& limits = kCapable) {
  const BlurSpec spec{.filter = PaperFilter{find_analysis_filter(analysis), find_synthesis_filter(synthesis)},
                      .levels = PerAxis<double>{levels, levels}};
  return lower(plan_blur(spec, 64, 64).passes, false, limits);
}

// The bilinear lookups for each pixel of each draw; 0 stands for a draw of another kind.
std::vector<int> lookups_of(const Pipeline& pipeline) {
  std::vector<int> counts;
  for (const Draw& draw : pipeline.draws) {
    const auto* lookups = std::get_if<LookupDraw>(&draw.work);
    counts.push_back(lookups != nullptr ? lookups->axes.x.per_output() * lookups->axes.y.per_output() : 0);
  }
  return counts;
}

TEST(Lowering, TakesAsManyLookupsAsThePapers) {
  using Counts = std::vector<int>;
  EXPECT_EQ(lookups_of(paper_pipeline("box2", "quadratic", 1)), (Counts{1, 1}));
  EXPECT_EQ(lookups_of(paper_pipeline("box4", "quadratic", 1)), (Counts{1, 1, 1}));
  EXPECT_EQ(lookups_of(paper_pipeline("quadratic", "nearest", 1)), (Counts{4, 1}));
  EXPECT_EQ(lookups_of(paper_pipeline("quasi", "quadratic", 3)), (Counts{4, 4, 4, 1, 1, 1}));
  EXPECT_EQ(lookups_of(paper_pipeline("bartlett", "linear", 1)), (Counts{1, 1, 1}));
  EXPECT_EQ(lookups_of(paper_pipeline("cubic", "cubic", 1)), Counts(4 + 2, 1));
  EXPECT_EQ(lookups_of(paper_pipeline("bartlett", "quasi-cubic", 1)), Counts(2 + 2 + 2, 1));
}

TEST(Lowering, FetchesExactlyWhereLookupsWouldBeWrong) {
  using Counts = std::vector<int>;
  EXPECT_EQ(lookups_of(paper_pipeline("1,2,2,1", "quadratic", 1)), (Counts{0, 0, 1}));
  EXPECT_EQ(lookups_of(paper_pipeline("-1,9,9,-1", "quadratic", 1)), (Counts{0, 0, 1}));
  EXPECT_EQ(lookups_of(paper_pipeline("bartlett", "four-point", 1)), (Counts{1, 1, 0, 0}));
  EXPECT_EQ(lookups_of(paper_pipeline("quasi", "quadratic", 1, {.linear_filtering = false})), Counts(4, 0));
}

TEST(Lookups, QuasiLiesWhereThe2009PaperPutsIt) {
  const auto chain = lookup_chain(reduction({0, 13 / 64.0F, 19 / 64.0F, 19 / 64.0F, 13 / 64.0F, 0}, -2));
  ASSERT_EQ(chain.size(), 1U);
  EXPECT_EQ(chain[0].lookups, (std::vector<Lookup>{{-1, 19 / 32.0F, 0.5F}, {1, 13 / 32.0F, 0.5F}}));
}

TEST(Lookups, Box4KeepsTheExtraColumnThatItsSecondDrawReads) {
  const auto chain = lookup_chain(reduction({0.25F, 0.25F, 0.25F, 0.25F}, -1));
  ASSERT_EQ(chain.size(), 2U);
  EXPECT_EQ(chain[0].length, 33);
  EXPECT_EQ(chain[1].interior(33), (Range{0, 32}));
}

TEST(Lookups, OffsetsNeedAtMostEightBits) {
  EXPECT_EQ(lookup_chain(reduction({1 / 256.0F, 255 / 256.0F}, 0)).size(), 1U);
  EXPECT_TRUE(lookup_chain(reduction({1 / 512.0F, 511 / 512.0F}, 0)).empty());
}

TEST(Lookups, InteriorTouchesNothingOutside) {
  EXPECT_EQ(AxisLookups::shifted(0, 8).interior(8), (Range{0, 7}));
  EXPECT_EQ(AxisLookups::shifted(-3, 20).interior(8), (Range{3, 10}));
  EXPECT_EQ(AxisLookups::shifted(100, 8).interior(8).size(), 0);
  EXPECT_EQ(AxisLookups::shifted(-100, 8).interior(8).size(), 0);
  EXPECT_EQ(AxisLookups::shifted(0, 1).interior(1).size(), 0);
}

TEST(MergedTaps, KeepEveryWeightAccurateWithEightBits) {
  for (const double sigma : {0.3, 1.0, 4.0, 50.0, 1000.0}) {
    const std::vector<double> exact = gaussian_weights(sigma, static_cast<int>(6 * sigma) + 1);
    const std::vector<float> weights(exact.begin(), exact.end());
    std::vector<double> effective(weights.size() + 1);
    for (const Lookup& lookup : merged_lookups(weights)) {
      ASSERT_EQ(lookup.fraction * kSubtexels, std::floor(lookup.fraction * kSubtexels));
      effective.at(lookup.texel) += lookup.weight * (1 - lookup.fraction);
      effective.at(lookup.texel + 1) += lookup.weight * lookup.fraction;
    }
    for (std::size_t k = 0; k < exact.size(); ++k) {
      const double allowed = std::min(kMergeTolerance * exact[exact.size() / 2], 0.01 * exact[k]);
      ASSERT_NEAR(effective[k], exact[k], allowed + 1e-6 * exact[k]) << "sigma " << sigma << ", tap " << k;
    }
  }
}

TEST(MergedTaps, HalveTheLookupsOfAKernelWhoseOffsetsAreExact) {
  EXPECT_EQ(merged_lookups(std::vector<float>{0.125F, 0.375F, 0.375F, 0.125F}),
            (std::vector<Lookup>{{0, 0.75F, 0.5F}, {2, 0.25F, 0.5F}}));
}

TEST(Lowering, DirectUsesTheBestFormThatTheDeviceHas) {
  const Plan plan = plan_blur({.sigma = {5, 5}, .method = Method::direct}, 64, 64);
  const auto last = [&](const Limits& limits) {
    return lower(plan.passes, plan.direct, limits).draws.back().work;
  };
  EXPECT_TRUE(std::holds_alternative<CachedDraw>(last({.linear_filtering = true, .compute = true})));
  EXPECT_TRUE(std::holds_alternative<MergedDraw>(last({.linear_filtering = true})));
  EXPECT_TRUE(std::holds_alternative<TableDraw>(last({})));
}

TEST(Pipeline, FitsOnlyWithinEveryLimit) {
  const Pipeline pipeline = paper_pipeline("quasi", "quadratic", 1);
  EXPECT_TRUE(pipeline.fits({.max_side = 64, .memory = pipeline.peak_bytes()}));
  EXPECT_FALSE(pipeline.fits({.max_side = 63}));
  EXPECT_FALSE(pipeline.fits({.max_side = 64, .memory = 64 * 64 * 4 * sizeof(float)}));
}

}  // namespace
}  // namespace pyrblur::gpu
