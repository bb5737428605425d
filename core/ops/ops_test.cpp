// The operations against slow reference implementations, on buffers.
#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "core/ops/testing.h"
#include "core/testing.h"

namespace pyrblur::ops {
namespace {

using testing::applied;
using testing::chain_of;
using testing::noise;
using testing::paint;
using testing::peak_error;

constexpr Shape kShape{71, 53, 3};
constexpr Shape kPlane{71, 53, 1};

Image smooth(ConstView image, double sigma) { return testing::true_gaussian(image, {sigma, sigma}); }
double at(const Image& image, int x, int y, int channel = 0) { return image.pixel(x, y)[channel]; }

Image weighted_average(const Image& image, const Image& weight, double sigma) {
  const Image above = smooth(
      paint(kShape, [&](int x, int y,
                        int c) { return at(weight, x, y) > 0 ? at(image, x, y, c) * at(weight, x, y) : 0; }),
      sigma);
  const Image below = smooth(weight, sigma);
  return paint(kShape, [&](int x, int y, int c) { return at(above, x, y, c) / at(below, x, y); });
}

TEST(Blur, LeavesNanOutOfTheAverage) {
  const Image is_known = paint(kPlane, [](int x, int y, int) { return x % 9 != 0 || y % 7 != 0; });
  const Image whole = noise(kShape, 1);
  const Image image =
      paint(kShape, [&](int x, int y, int c) { return at(is_known, x, y) > 0 ? at(whole, x, y, c) : NAN; });
  EXPECT_LT(peak_error(applied(chain_of({"blur -s=5"}), image), weighted_average(image, is_known, 5)), 1e-3);
}

TEST(Mask, MixesTheAverageOfWhatItCovers) {
  const Image image = noise(kShape, 1);
  const Image mask = noise(kPlane, 2);
  const Image average = weighted_average(image, mask, 6);
  const Image expected = paint(kShape, [&](int x, int y, int c) {
    return std::lerp(at(image, x, y, c), at(average, x, y, c), at(mask, x, y));
  });
  EXPECT_LT(peak_error(applied(chain_of({"blur -s=6 --mask=@"}, mask), image), expected), 1e-3);
}

TEST(Chain, OfABlurAndAShrinkEqualsItsSteps) {
  const Image image = noise({300, 200, 3}, 1);
  const BufferChain shrink = chain_of({"resize --to=41x"});
  EXPECT_LT(peak_error(applied(chain_of({"blur -s=9", "resize --to=41x"}), image),
                       applied(shrink, applied(chain_of({"blur -s=9"}), image))),
            1e-4);
}

TEST(Resize, MovesARampToItsNewPlaces) {
  const auto ramp = [](Shape shape) {
    return paint(shape,
                 [=](int x, int y, int) { return (x + 0.5) / shape.width + 2 * (y + 0.5) / shape.height; });
  };
  for (const Shape to : {Shape{40, 30, 1}, Shape{333, 77, 1}}) {
    const Range columns{to.width / 4, 3 * to.width / 4};
    const Range rows{to.height / 4, 3 * to.height / 4};
    const std::string step =
        "resize --fit=exact --to=" + std::to_string(to.width) + "x" + std::to_string(to.height);
    const Image result = applied(chain_of({step}), ramp({150, 110, 1}));
    const Image expected = ramp(to);
    EXPECT_LT(peak_error(result.view().crop(columns, rows), expected.view().crop(columns, rows)), 1e-4);
  }
}

TEST(Resize, PadsWithABlurredCopyThatCoversTheBox) {
  const Image image = noise(kShape, 1);
  const Image cover = smooth(applied(chain_of({"resize --to=120x53 --fit=cover"}), image), 3);
  const Image expected = paint(cover.shape(), [&](int x, int y, int c) {
    return within({24, 95}, x) ? at(image, x - 24, y, c) : at(cover, x, y, c);
  });
  EXPECT_LT(peak_error(applied(chain_of({"resize --to=120x53 --fit=pad --pad-blur=3"}), image), expected),
            1e-4);
}

TEST(Pixelate, GivesEachBlockItsMeanWhateverTheMask) {
  const Image image = noise(kShape, 1);
  for (const int side : {2, 7, 16, 53, 1000}) {
    const Image means = paint(kShape, [&](int x, int y, int c) {
      const Range columns = clipped({0, kShape.width}, {x / side * side, (x / side + 1) * side});
      const Range rows = clipped({0, kShape.height}, {y / side * side, (y / side + 1) * side});
      double sum = 0;
      for (int row = rows.first; row < rows.last; ++row) {
        for (int column = columns.first; column < columns.last; ++column) sum += at(image, column, row, c);
      }
      return sum / columns.size() / rows.size();
    });
    const std::string step = "pixelate --block=" + std::to_string(side);
    EXPECT_LT(peak_error(applied(chain_of({step}), image), means), 1e-5) << side;
    const Image in_region = paint(kShape, [&](int x, int y, int c) {
      return at(within({15, 35}, x) && within({9, 39}, y) ? means : image, x, y, c);
    });
    EXPECT_LT(peak_error(applied(chain_of({step + " --region=20x30+15+9"}), image), in_region), 1e-5) << side;
  }
}

TEST(Registry, NamesEachOperationAfterItsFileAndStatesEveryDefault) {
  for (const std::string& name : operation_names()) {
    const Step step(make_operation(name));
    EXPECT_EQ(step.operation->about().name, name);
    for (const Parameter& parameter : step.parameters.all())
      EXPECT_EQ(parameter.help.find("{}"), std::string::npos) << parameter.long_name;
  }
}

TEST(Sharpen, AddsGentleDetailExactlyAndNeverHalvesTheLight) {
  const Image grain = noise(kShape, 1);
  Image image = paint(kShape, [&](int x, int y, int c) { return 1 + 0.1 * at(grain, x, y, c); });
  const Image mean = smooth(image, 2);
  const Image expected = paint(kShape, [&](int x, int y, int c) {
    return at(image, x, y, c) + 1.5 * (at(image, x, y, c) - at(mean, x, y, c));
  });
  EXPECT_LT(peak_error(applied(chain_of({"sharpen -s=2 --amount=1.5"}), image), expected), 1e-4);
  EXPECT_EQ(peak_error(applied(chain_of({"sharpen -s=2 --amount=1.5 --threshold=0.1"}), image), image), 0);
  image.pixel(30, 30)[1] = 6e4;
  EXPECT_GE(testing::minimum(applied(chain_of({"sharpen -s=2 --amount=5"}), image)), 0.5);
}

TEST(Highpass, SubtractsOrDivides) {
  const Image image = noise(kPlane, 1);
  const Image mean = smooth(image, 7);
  const double overall = testing::sum(image) / static_cast<double>(kPlane.pixels());
  EXPECT_LT(peak_error(applied(chain_of({"highpass -s=7"}), image),
                       paint(kPlane, [&](int x, int y, int) { return at(image, x, y) - at(mean, x, y); })),
            1e-3);
  EXPECT_LT(peak_error(
                applied(chain_of({"highpass -s=7 --divide"}), image),
                paint(kPlane, [&](int x, int y, int) { return at(image, x, y) / at(mean, x, y) * overall; })),
            1e-3);
}

TEST(Glow, AddsThreeBlursOfTheHighlights) {
  const Image sun = paint(kShape, [](int x, int y, int c) { return x == 20 && y == 30 ? 50.0 + c : 0; });
  const Image image = paint(kShape, [&](int x, int y, int c) { return std::max(at(sun, x, y, c), 0.01); });
  const std::array blurs{smooth(sun, 2), smooth(sun, 4), smooth(sun, 8)};
  const auto added = [&](int x, int y, int c) {
    return 0.3 * (at(blurs[0], x, y, c) + at(blurs[1], x, y, c) + at(blurs[2], x, y, c)) / 3;
  };
  const Image result = applied(chain_of({"glow -s=2 --threshold=1 --strength=0.3"}), image);
  EXPECT_LT(
      peak_error(paint(kShape, [&](int x, int y, int c) { return at(result, x, y, c) - at(image, x, y, c); }),
                 paint(kShape, added)),
      2e-3);
}

TEST(Shadow, LiesUnderThePicture) {
  const auto card = [](int x, int y) { return x > 20 && x < 40 && y > 15 && y < 30 ? 0.8 : 0; };
  const Image image =
      paint(kShape.with_channels(4), [&](int x, int y, int c) { return card(x, y) * (c == 3 ? 1 : 0.5); });
  const Image cast = smooth(paint(kPlane, [&](int x, int y, int) { return card(x - 4, y + 2); }), 3);
  const Image expected = paint(image.shape(), [&](int x, int y, int c) {
    return at(image, x, y, c) + (1 - card(x, y)) * 0.6 * at(cast, x, y) * (c == 0 || c == 3 ? 1 : 0);
  });
  EXPECT_LT(peak_error(applied(chain_of({"shadow -s=3 --offset=4,-2 --color=red"}), image, 3), expected),
            1e-3);
}

TEST(VariableBlur, EqualsTheBlurOfEachPixelsSize) {
  const Image image = smooth(noise(kShape, 1), 1);
  const Image map = paint(kPlane, [](int x, int, int) { return x < 35 ? 0.3 : 1; });
  const Image narrow = smooth(image, 1.8);
  const Image wide = smooth(image, 6);
  EXPECT_LT(
      peak_error(applied(chain_of({"blur -s=6 --map=@"}, map), image),
                 paint(kShape, [&](int x, int y, int c) { return at(x < 35 ? narrow : wide, x, y, c); })),
      5e-3);
}

TEST(DepthOfField, OfAWallIsNoBlurOrAWholeOne) {
  const Image image = noise(kShape, 1);
  const auto wall_at = [&](float distance) {
    const Image depth = Image::filled(kPlane, distance);
    return applied(chain_of({"dof -s=4 --focus=2 --depth-map=@"}, depth), image);
  };
  EXPECT_LT(peak_error(wall_at(2), image), 1e-6);
  EXPECT_LT(peak_error(wall_at(1e9), smooth(image, 4)), 1e-3);
}

TEST(Split, HasTheBlurredLogarithmAsItsBase) {
  const Image grain = noise(kPlane, 1);
  const Image image = paint(kShape, [&](int x, int y, int) { return std::exp2(8 * at(grain, x, y)); });
  const Image stops = smooth(grain, 5);
  const Image base = paint(kPlane, [&](int x, int y, int) { return std::exp2(8 * at(stops, x, y)); });
  EXPECT_LT(peak_error(applied(chain_of({"split -s=5"}, {}, 0), image), base), 1e-3);
  EXPECT_LT(
      peak_error(applied(chain_of({"split -s=5"}, {}, 1), image),
                 paint(kShape, [&](int x, int y, int c) { return at(image, x, y, c) / at(base, x, y); })),
      1e-3);
}

TEST(Pyramid, ReducesByItsKernelAndCollapses) {
  const Image image = noise(kPlane, 1);
  const Image expected = paint({36, 27, 1}, [&](int x, int y, int) {
    constexpr double kKernel[] = {0.125, 0.375, 0.375, 0.125};
    double sum = 0;
    for (int tap = 0; tap < 16; ++tap)
      sum += kKernel[tap % 4] * kKernel[tap / 4] *
             at(image, source_index(2 * x - 1 + tap % 4, kPlane.width, Edge::mirror),
                source_index(2 * y - 1 + tap / 4, kPlane.height, Edge::mirror));
    return sum;
  });
  EXPECT_LT(peak_error(applied(chain_of({"pyramid --count=3"}, {}, 1), image), expected), 1e-6);
  const auto level = [&](int index) {
    return applied(chain_of({"pyramid --count=3 --laplacian"}, {}, index), image);
  };
  const std::array coarser{level(2), level(1)};
  BufferChain collapse = chain_of({"collapse"});
  collapse.merge_with({testing::side_input(coarser[0]), testing::side_input(coarser[1])});
  EXPECT_LT(peak_error(applied(collapse, level(0)), image), 1e-6);
}

TEST(Fill, ContinuesARampAndLeavesTheRest) {
  const Image ramp = paint(kShape, [](int x, int, int) { return 1 + x / 70.0; });
  const Image holed = paint(kShape, [&](int x, int y, int) {
    return x >= 30 && x < 36 && y >= 20 && y < 26 ? 99 : at(ramp, x, y);
  });
  const Image result = applied(chain_of({"fill --region=6x6+30+20"}), holed);
  EXPECT_LT(peak_error(result, ramp), 0.02);
  EXPECT_EQ(peak_error(result.view().crop({0, 30}, {0, 53}), ramp.view().crop({0, 30}, {0, 53})), 0);
}

TEST(Tonemap, DoesNotDependOnTheUnitOfLight) {
  const Image grain = smooth(noise(kShape, 1), 2);
  const auto scene = [&](double stops) {
    return paint(kShape,
                 [&](int x, int y, int c) { return std::exp2(stops + x / 8.0 + 4 * at(grain, x, y, c)); });
  };
  for (const char* const step :
       {"tonemap", "tonemap --operator=base-detail", "tonemap --operator=reinhard"}) {
    const Image shown = applied(chain_of({step}), scene(0));
    EXPECT_LT(peak_error(applied(chain_of({step}), scene(-7)), shown), 0.01);
    EXPECT_LT(at(shown, 2, 20, 1), at(shown, 68, 20, 1));
  }
}

}  // namespace
}  // namespace pyrblur::ops
