#include "core/analysis/response.h"

#include <gtest/gtest.h>

#include <cmath>

namespace pyrblur {
namespace {

Response measure(const std::string& analysis, const char* synthesis = "quadratic") {
  return measure_response(PaperFilter{find_analysis_filter(analysis), find_synthesis_filter(synthesis)});
}

// Kraus 2009, table 1. Its last row is the blend; the repeated kernel is a little worse.
TEST(Response, ReproducesThePapersTable) {
  for (const auto& [name, epsilon, epsilon0] : {std::tuple("box2", 0.2658, 0.0745),
                                                {"box4", 0.0376, 0.0186},
                                                {"quadratic", 0.0510, 0.0327},
                                                {"quasi-blend", 0.0276, 0.0027},
                                                {"quasi", 0.0317, 0.0040}}) {
    const Response response = measure(name);
    EXPECT_NEAR(response.epsilon, epsilon, 1e-4) << name;
    EXPECT_NEAR(response.epsilon0, epsilon0, 1e-4) << name;
  }
}

TEST(Response, TwoQuadraticSplinesHaveTheirKnownWidth) {
  EXPECT_NEAR(measure("quadratic").sigma, std::sqrt(0.5), 1e-4);
}

TEST(Response, GaussianIsAlmostAConvolution) {
  const Response response = measure_response(std::nullopt);
  EXPECT_LT(response.epsilon, 1e-4);
  EXPECT_NEAR(response.sigma, 512 * response.step, 1e-3);
}

TEST(Response, NoOtherKernelBeatsTheBest) {
  const double least = measure(best_four_tap_kernel(find_synthesis_filter("cubic")).name, "cubic").epsilon;
  for (int outer = 0; outer <= 24; ++outer) {
    const std::string half = std::to_string(outer) + "," + std::to_string(32 - outer);
    EXPECT_LE(
        least,
        measure(half + "," + std::to_string(32 - outer) + "," + std::to_string(outer), "cubic").epsilon +
            1e-6);
  }
}

}  // namespace
}  // namespace pyrblur
