#include "core/ops/values.h"

#include <gtest/gtest.h>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::ops {
namespace {

using Pair = PerAxis<double>;

Pair sigma_on_200(std::string_view text) {
  return parse_size(text, Size::Kind::sigma).on({.display = {0, 0, 300, 200}});
}

TEST(Size, TakesEveryForm) {
  EXPECT_EQ(sigma_on_200("8"), (Pair{8, 8}));
  EXPECT_EQ(sigma_on_200("0x17"), (Pair{0, 17}));
  EXPECT_EQ(sigma_on_200(".5X1e1"), (Pair{0.5, 10}));
  EXPECT_EQ(sigma_on_200("1.5%"), (Pair{3, 3}));
  EXPECT_EQ(sigma_on_200("2%x8"), (Pair{4, 8}));
  EXPECT_EQ(sigma_on_200("2x1%"), (Pair{4, 2}));
  EXPECT_NEAR(parse_size("23.5482", Size::Kind::width).on({}).x, 10, 1e-5);
  EXPECT_EQ(parse_size("3x1", Size::Kind::levels).on({}), (Pair{3, 1}));
}

TEST(Size, RefusesWhatIsNotASize) {
  for (const char* text : {"", "x", "8x", "1x2x3", "nan", "inf", "-3", "2x-1", "1e999", "2e6", "%", "5%%",
                           "8pt", "2,5", "0\n%"}) {
    EXPECT_THROW(sigma_on_200(text), UsageError) << text;
  }
  EXPECT_THROW(parse_size("2%", Size::Kind::levels), UsageError);
  EXPECT_THROW(parse_size("21", Size::Kind::levels), UsageError);
}

TEST(Region, TakesPixelsPercentagesAndNegativeCorners) {
  const ops::Region region = parse_region("240X10%-5+1.5%");
  const Picture picture{.display = {0, 0, 300, 200}};
  EXPECT_EQ((Pair{region.width.on(picture), region.height.on(picture)}), (Pair{240, 20}));
  EXPECT_EQ((Pair{region.x.on(picture), region.y.on(picture)}), (Pair{-5, 3}));
  for (const char* text :
       {"", "10x10", "10x10+1", "10+1+1", "0x5+1+1", "-4x5+1+1", "5x5+1+1+1", "5x5++", "axb+c+d"})
    EXPECT_THROW(parse_region(text), UsageError) << text;
}

TEST(Resize, TakesOneSideBothOrAPercentage) {
  EXPECT_EQ(parse_dimensions("64x").width, 64);
  EXPECT_EQ(parse_dimensions("64x").height, 0);
  EXPECT_EQ(parse_dimensions("X48px").height, 48);
  EXPECT_EQ(parse_dimensions("12.5%").percent, 12.5);
  for (const char* text : {"", "x", "64", "0x", "0%", "-5x", "1.5x2", "1x2x3", "5%x5%", "99999999999x"})
    EXPECT_THROW(parse_dimensions(text), UsageError) << text;
}

TEST(Edge, TakesOneRuleOrTwo) {
  EXPECT_EQ(parse_edge("zero").edge, (PerAxis<Edge>{Edge::zero, Edge::zero}));
  EXPECT_EQ(parse_edge("wrap:clamp").edge, (PerAxis<Edge>{Edge::wrap, Edge::clamp}));
  EXPECT_EQ(parse_edge("latlong").sphere, Sphere::latlong);
  EXPECT_EQ(parse_edge("cube").sphere, Sphere::cube);
  for (const char* text : {"", "wrap:", "wrap:wrap:wrap", "latlong:clamp"}) {
    EXPECT_THROW(parse_edge(text), UsageError) << text;
  }
}

TEST(Amount, TakesUnits) {
  EXPECT_EQ(parse_amount("1000", 1024), 1000U);
  EXPECT_EQ(parse_amount("1.5G", 1024), 3U << 29);
  EXPECT_EQ(parse_amount("400 MiB", 1024), 400U << 20);
  EXPECT_EQ(parse_amount("2kb", 1024), 2048U);
  EXPECT_EQ(parse_amount("100M", 1000), 100'000'000U);
  for (const char* text : {"", "0", "-1G", "G", "1X", "1e30", "nan"}) {
    EXPECT_THROW(parse_amount(text, 1024), UsageError) << text;
  }
}

}  // namespace
}  // namespace pyrblur::ops
